"""`sweep models`."""

from sweep.cli.terminal import print_facts, print_table


def command(model: str | None = None, /) -> None:
    """List the models, or one model's parameters, options, outputs and flags.

    Parameters
    ----------
    model
        The model to describe.
    """
    from sweep.core.reference import tables
    from sweep.models import get_model, model_names

    if model is None:
        print_facts((name, get_model(name).summary) for name in model_names())
        print("\nFor a model's parameters and outputs: sweep models NAME")
        return
    declared = get_model(model)
    print(f"{declared.name}: {declared.summary}\n{declared.source}")
    for header, rows in tables(declared):
        print()
        print_table(header, rows)
