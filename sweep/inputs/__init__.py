"""What users type and save: names, quantities, configs and tables."""
