"""`sweep models`."""

from sweep.cli.terminal import print_facts, print_table


def command(model: str | None = None, /) -> None:
    """List the models, or one model's parameters, options, outputs and flags.

    Parameters
    ----------
    model
        The model to describe: a name, or FILE.py:name for your own.
    """
    from sweep.core.reference import tables
    from sweep.models import get_model, model_names
    from sweep.models.own.loading import registered

    if model is None:
        known = {name: get_model(name).summary for name in model_names()}
        print_facts(
            (known | {n: f"from {v}" for n, v in registered().items() if n not in known}).items()
        )
        print("\nFor a model's parameters and outputs: sweep models NAME")
        return
    declared = get_model(model)
    print(f"{declared.name}: {declared.summary}\n{declared.source}")
    for header, rows in tables(declared):
        print()
        print_table(header, rows)
