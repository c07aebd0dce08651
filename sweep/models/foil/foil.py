"""An oscillating foil with a trailing flap: thrust, power and efficiency over a cycle."""

from sweep.core.declaration import Model
from sweep.models.foil import combinations, compute, history, names

MODEL = Model(
    name="foil",
    summary="Thrust, power and efficiency of a heaving and pitching wing with a trailing flap",
    source="Romanenko, Pushkov and Lopatin (2007, 2014)",
    parameters=names.PARAMETERS,
    options=names.OPTIONS,
    outputs=names.OUTPUTS,
    main_outputs=("CT",),
    flags=names.FLAGS,
    kernels="foil",
    compute=compute.compute,
    cost=compute.cost,
    unused=combinations.unused,
    rules=combinations.RULES,
    details=(history.HISTORY,),
    minimised=("CP", "power", "alpha_max", "error"),
)
