"""Runs the conformance cases against a program, from outside: python -m tests.conformance.check --program PROGRAM"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tests.conformance.case_file import DEFAULT_ZONE, EITHER, QUESTION, REFUSED, read_cases
from tests.conformance.questions import Question


def first_failure(case, run, restart):
    """Where the case first goes wrong, or None if it passes.

    `run(arguments, script)` runs the program, and returns its exit status, its output and its errors.
    """
    half = len(case.steps) // 2
    reply = {}
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["run", "-", "--json", "--profile", profile_for(case, Path(folder))]
        arguments += ["--db", str(Path(folder, "case.db"))] if restart else []
        for steps in [case.steps[:half], case.steps[half:]] if restart else [case.steps]:
            status, output, errors = run(arguments, "".join(step.script_line for step in steps))
            answers = [json.loads(line) for line in output.splitlines()]
            if len(answers) != len(steps) or "Traceback" in errors:
                return f"{len(answers)} answers to {len(steps)} lines: {errors.strip()[-300:]}"
            stored = b"".join(file.read_bytes() for file in Path(folder).glob("case.db*") if file.is_file())
            written = (output + errors).encode() + stored
            for step, answer in zip(steps, answers, strict=True):
                if fault := step_fault(case, step, answer, reply, written):
                    return f"{step.source}: {step.mark} {step.text}: {fault}"
                if step.mark != QUESTION:
                    reply = answer
            if status != any(not answer["ok"] for answer in answers):
                return f"exit status {status}"
    return None


def profile_for(case, folder):
    """`standard` keeps the machine's time, which cannot be set on Windows, so it is extended with the cases' zone."""
    if case.profile != "standard":
        return case.profile
    (file := folder / "zoned.toml").write_text(f'extends = "standard"\nzone = "{DEFAULT_ZONE}"\n', "utf-8")
    return str(file)


def step_fault(case, step, answer, last_reply, written):
    if step.mark != EITHER and answer["ok"] != (step.mark != REFUSED):
        return f"{'accepted' if answer['ok'] else 'refused'}: {answer.get('message')}"
    if step.mark == QUESTION:
        return Question(case, step, answer["board"], last_reply, written).fault()
    return None


def run_program(program, arguments, script):
    done = subprocess.run(
        [*program, *arguments],
        input=script,
        capture_output=True,
        encoding="utf-8",
        timeout=60,
    )
    return done.returncode, done.stdout, done.stderr


def command_words(text):
    """Splits a command as a shell would, but keeps the backslashes of a Windows path."""
    return shlex.split(text.replace("\\", "\\\\") if os.name == "nt" else text)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="files of cases; all in the cases folder if none is named")
    parser.add_argument("--program", default="dispatch", type=command_words, help="the command that starts the program")
    parser.add_argument("--restart", action="store_true", help="stop half way and go on in a new process")
    parser.add_argument("-k", default="", metavar="TEXT", help="only cases whose title holds this")
    options = parser.parse_args(arguments)
    try:
        cases = [case for case in read_cases(options.files) if options.k in case.title]
    except (OSError, ValueError) as error:
        parser.error(str(error))

    def attempt(case):
        try:
            return first_failure(case, partial(run_program, options.program), options.restart)
        except Exception as error:  # whatever one case does to the checker, the others still run
            return repr(error)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = [(case, why) for case, why in zip(cases, pool.map(attempt, cases), strict=True) if why]
    for case, why in failures:
        print(f"FAIL {case.name}\n     {why}")
    print(f"{len(cases) - len(failures)} passed, {len(failures)} failed")
    return 1 if failures or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
