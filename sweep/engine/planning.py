"""A config laid out for a run: its blocks, its result's template and its identity."""

import hashlib
import json

from sweep.config.loading import Config
from sweep.core.blocks import LARGEST_BLOCK, Blocks, block_points, plan_blocks
from sweep.core.cf import POINT
from sweep.core.request import Request
from sweep.models import source_fingerprint
from sweep.models.requests import make_request
from sweep.store.provenance import global_attributes, plain
from sweep.store.template import Template, make_template

SOURCE = "the kernels' source"
"""In an identity: the fingerprint of each version that computed blocks, the latest last."""
QUESTIONS = ("derived", "solve", "reduce")
_LARGEST_SHARD = 2 * LARGEST_BLOCK  # Each is a file, so they should be few.


def blocks_of(config: Config, cores: int, sharded: bool) -> Blocks:
    request, design = config.request, config.design
    largest = _LARGEST_SHARD if sharded else LARGEST_BLOCK
    if POINT in design.sizes:  # Each point's inputs take memory too.
        largest //= 4
    elif config.reduce:  # No write hides a block's Python. But many cores must share the memory.
        largest *= min(4, max(1, 8 // cores))
    points = config.storage.block_points or block_points(request, design.points, cores, largest)
    return plan_blocks(request, design.sizes, design.parameter_dims, points)


def template_of(config: Config) -> Template:
    attributes = global_attributes(config.request, config.record)
    return make_template(config.request, config.design, config.storage.dtype, attributes)


def identity_of(config: Config, sharded: bool) -> dict[str, str]:
    """All that decides the stored blocks. Workers, block size and compression do not."""
    request = config.request
    return {
        "the model": request.model.name,
        **({"the model's formula": request.model.digest} if request.model.digest else {}),
        SOURCE: source_fingerprint(request.model.identity),
        "the outputs": ", ".join(request.outputs),
        "the type": config.storage.dtype,
        "the form": "shards" if sharded else "one file",
        **{name: _brief(value) for name, value in request.options.items()},
        **{
            f"[{key}]": json.dumps(plain(config.record[key]))
            for key in QUESTIONS
            if key in config.record
        },
        **config.design.describe(),
    }


def default_identity(request: Request) -> dict[str, str]:
    """How `identity_of` gives each option and parameter at its default."""
    model = request.model
    options = {name: _brief(value) for name, value in make_request(model, None, {}).options.items()}
    fixed = {p.name: repr(float(p.default)) for p in model.parameters if p.default is not None}
    return options | fixed


def _brief(option: object) -> str:
    text = json.dumps(plain(option))
    if isinstance(option, dict):
        return f"a table (hash {hashlib.sha256(text.encode()).hexdigest()[:16]})"
    return text
