"""[cluster]: each batch system's job script, in the syntax of its manual."""

import importlib.util

import dask
import pytest

import sweep
from sweep.engine.jobscript import read_cluster

JOB = {"cores": 2, "memory": "2 GB", "walltime": "00:10:00"}
BIG = {"cores": 16, "memory": "32 GiB", "walltime": "01:30:00", "queue": "short"}


def job_script(section):
    return read_cluster(section).script()


def directives(section):
    lines = job_script(section).splitlines()[1:]
    return {line.split(" ", 1)[1] for line in lines if line.startswith("#")}


@pytest.mark.parametrize(
    ("system", "requests"),
    [
        ("slurm", "-J foil-sweep; -p short; -n 1; --cpus-per-task=16; --mem=32G; -t 01:30:00"),
        ("PBS", "-N foil-sweep; -q short; -l select=1:ncpus=16:mem=32GB; -l walltime=01:30:00"),
        (
            "sge",
            "-N foil-sweep; -q short; -pe smp 16; -l mem_free=2048M; -l h_rt=01:30:00; "
            "-S /bin/bash; -cwd; -j y",
        ),
        (
            "lsf",
            '-J foil-sweep; -q short; -n 16; -R "span[hosts=1]"; -M 32768MB; -W 01:30; '
            '-R "rusage[mem=32768MB]"; -o foil-sweep-%J.out',
        ),
    ],
)
def test_each_system_is_asked_for_what_the_config_says(system, requests):
    assert directives(BIG | {"system": system}) == set(requests.split("; "))
    script = job_script(BIG | {"system": system})
    assert "--nthreads 1" in script and "--nworkers 16" in script
    assert "--dashboard-address 127.0.0.1:0" in script


@pytest.mark.parametrize(
    ("system", "setting", "present", "absent"),
    [
        ("sge", {"parallel_environment": "omp"}, "-pe omp 16", "smp"),
        ("sge", {"job_extra_directives": ["-pe shm 16"]}, "-pe shm 16", "smp"),
        ("sge", {"resource_spec": "h_vmem=3G"}, "-l h_vmem=3G", "mem_free"),
        ("sge", {"job_directives_skip": ["mem_free"]}, "-pe smp 16", "mem_free"),
        ("pbs", {"resource_spec": "place=excl"}, "-l select=1:ncpus=16:mem=32768MB", "32GB"),
        ("pbs", {"resource_spec": "nodes=1:ppn=16"}, "-l nodes=1:ppn=16", "select"),
        ("lsf", {"lsf_units": "gb"}, '-R "rusage[mem=35]"', "MB"),
        ("lsf", {"walltime": "00:30"}, "-W 00:30", "-W 00:01"),
        ("lsf", {"walltime": "1-02:00:01"}, "-W 26:01", "1-02"),
        ("sge", {"walltime": "90 min"}, "-l h_rt=01:30:00", "min"),
        ("slurm", {"walltime": "2-12"}, "-t 2-12", "60:00"),
        ("slurm", {"job_directives_skip": "--mem"}, "-p short", "--mem"),
        ("slurm", {"job_directives_skip": ""}, "--mem=32G", "None"),
    ],
)
def test_a_sites_own_way_takes_the_place_of_ours(system, setting, present, absent):
    found = directives(BIG | {"system": system} | setting)
    assert present in found and absent not in " ".join(found)


def test_one_text_stands_for_a_list_of_one():
    assert "\nmodule load python\n" in job_script(
        JOB | {"job_script_prologue": "module load python"}
    )


def test_the_sites_settings_are_kept():
    site = {"scheduler-options": {"host": "127.0.0.1", "port": 9}, "worker-extra-args": ["--x"]}
    with dask.config.set({f"jobqueue.slurm.{key}": value for key, value in site.items()}):
        plain, script = read_cluster(JOB), job_script(JOB)
        own = read_cluster(JOB | {"scheduler_options": {"interface": "lo"}})
    assert plain.keywords["scheduler_options"]["host"] == "127.0.0.1" and " --x " in script
    assert "--host 127.0.0.1" in script and "--host" not in job_script(JOB)
    options = own.keywords["scheduler_options"]
    assert (options["interface"], options["port"]) == ("lo", 9) and "host" not in options


def test_security_needs_a_library_only_when_it_is_on(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert "security" not in read_cluster(JOB | {"security": False}).keywords
    with pytest.raises(sweep.InputError, match="pip install cryptography"):
        read_cluster(JOB | {"security": True})


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"job_name": "a\ntouch x"}, "would not stay text"),
        ({"local_directory": "$(touch x)"}, "would not stay text"),
        ({"job_extra_directives": ["-N 1\ntouch x"]}, "one line"),
        ({"qeue": "short"}, "Did you mean 'queue'"),
        ({"system": "slrum"}, "Did you mean 'slurm'"),
        ({"jobs": 0}, "jobs = 0"),
        ({"memory": "lots"}, "lots"),
        ({"memory": 32}, "with a unit"),
        ({"processes": 3}, "exceeds cores"),
        ({"walltime": "soon"}, "01:30:00"),
        ({"system": "sge", "walltime": "01:30"}, "01:30:00"),
        ({"job_script_prologue": {"a": 1}}, "list of texts"),
        ({"scheduler_options": "127.0.0.1"}, "give a table"),
        ({"security": "yes"}, "true or false"),
    ],
)
def test_bad_settings_are_refused(setting, words):
    with pytest.raises(sweep.InputError, match=words):
        job_script(JOB | setting)


def test_workers_arguments_are_quoted():
    assert "'a; b'" in job_script(JOB | {"worker_extra_args": ["--resources", "a; b"]})
