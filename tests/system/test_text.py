"""Any terminal's encoding."""

import io
import os
import sys

import pytest

import sweep
from sweep.cli import main
from sweep.models import model_names
from sweep.system.text import spell_out_on
from tests.support.sweeps import toy_config


def terminal(encoding):
    return io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)


@pytest.mark.parametrize(
    ("encoding", "text", "shown"),
    [
        ("ascii", "θ₀ ≤ 2 × 10⁻¹², Δ ≠ 0…", b"theta0 <= 2 x 10^-12, Delta != 0..."),
        ("latin-1", "ϑ in m², café", b"theta in m\xb2, caf\xe9"),
        ("koi8-r", "да, λ", b"\xc4\xc1, lambda"),
        ("cp1252", "да", rb"\u0434\u0430"),
        ("utf-8", "θ " + b"caf\xe9".decode(errors="surrogateescape"), b"\xce\xb8 caf\xe9"),
    ],
)
def test_what_an_encoding_lacks_is_spelled_out(encoding, text, shown):
    spell_out_on(stream := terminal(encoding))
    stream.write(text)
    assert stream.buffer.getvalue() == shown


@pytest.mark.parametrize("encoding", ["ascii", "koi8-r", "cp1252"])
def test_commands_print_in_any_encoding(toy, monkeypatch, encoding):
    sweep.run(toy_config(), name := "café-θ.nc")
    for stream in ("stdout", "stderr"):
        monkeypatch.setattr(sys, stream, terminal(encoding))
    commands = [["--help"], ["models"], *(["models", model] for model in model_names())]
    assert not any(main(command) for command in [*commands, ["info", name], ["best", name]])
    assert main(["info", "θ" + os.fsdecode(b"\xe9")]) == 2
    shown = sys.stdout.buffer.getvalue()
    assert b"theta" in shown and b"\\u" not in shown
