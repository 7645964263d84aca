"""A fleet reporting to the real listener on loopback, with the real console open: python -m tests.benchmarks.gps

Add `tcp` for a connection to each car, `together` for all to report in the same instant, or `postgres`.
"""

import multiprocessing
import os
import random
import signal
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from dispatch_tui.desk import Desk
from dispatch_tui.journal.location import shared_at
from dispatch_tui.system import allow_open_files
from tests.benchmarks.timing import DISPATCH, PROMPT, Timed, p95
from tests.feeds.routers import SENDER, rmc
from tests.postgres.cluster import Cluster

CARS, EVERY_S, ROUNDS, TURNS, WATCHED = 2000, 5, 3, 3, 30
ON_DUTY = 1900  # the rest report too, and belong to no unit


def fleet(port, tcp, together, sent, rounds=ROUNDS):
    allow_open_files(CARS + 100)
    udp = socket.socket(type=socket.SOCK_DGRAM)
    links = [socket.create_connection((SENDER, port)) for _ in range(CARS if tcp else 0)]
    began = time.time()
    for turn in range(rounds):
        due = began + turn * EVERY_S
        reports = [f"C{car},{rmc(due, 30 + car / 1e4, -40 + due % 1000 / 1e4, 20.0)}".encode() for car in range(CARS)]
        for car, report in enumerate(reports):
            if (wait := due + (0 if together else car * EVERY_S / CARS) - time.time()) > 0:
                time.sleep(wait)
            links[car].sendall(report) if tcp else udp.sendto(report, (SENDER, port))
            sent.value += 1
    time.sleep(max(began + rounds * EVERY_S - time.time(), 0))


def cpu_s(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def echo_while(console, going, chance):
    times, line = [], "NOTE 1 abcdefghij"
    while going():
        for end, letter in enumerate(line, 1):
            console.rest(chance.uniform(0.02, 0.08))
            times.append(console.time_to(letter, (PROMPT + line[:end]).rstrip()))
        console.send("<backspace>" * len(line))
        console.rest(0.2)
    return times


def measure(folder, db, path, tcp, together):
    with Desk(path, "wisconsin") as desk:
        for car in range(ON_DUTY):
            assert desk.submit(f"ON {car}; gps=C{car}").ok
        assert desk.submit("ON W; gps=W").ok and desk.submit("HELP W").ok
    # For the comparison, the same fleet reports to another database, so that the machine is as busy in both halves.
    Desk(elsewhere := folder / "elsewhere.db").close()
    listeners = [
        subprocess.Popen([*DISPATCH, "gps", "--udp", "0", "--tcp", "0", "--db", to], stdout=subprocess.PIPE, text=True)
        for to in (db, str(elsewhere))
    ]
    listener = listeners[0]
    try:
        ports, other_ports = (
            [int(each.stdout.readline().rpartition(":")[2].rstrip(".\n")) for _ in range(2)] for each in listeners
        )
        sent, chance = multiprocessing.Value("i", 0, lock=False), random.Random(1)
        quiet, busy, delays, used = [], [], [], []

        def start_fleet(ports=ports, sent=sent):
            cars = multiprocessing.Process(target=fleet, args=(ports[tcp], tcp, together, sent))
            cars.start()
            return cars

        program = (*DISPATCH, "--db", db, "--profile", "wisconsin", "--operator", "D1")
        with Timed(program, ("UNITS", PROMPT)) as console, socket.socket(type=socket.SOCK_DGRAM) as router:
            for _ in range(TURNS):
                cars = start_fleet(other_ports, multiprocessing.Value("i", 0))
                quiet += echo_while(console, cars.is_alive, chance)
                began, before, cars = time.time(), cpu_s(listener.pid), start_fleet()
                busy += echo_while(console, cars.is_alive, chance)
                used.append((cpu_s(listener.pid) - before) / (time.time() - began))
            while len(delays) < WATCHED:
                cars = start_fleet()
                while cars.is_alive():
                    console.rest(chance.uniform(0, 0.5))
                    latitude, began = 30 + len(delays) / 1e4, time.perf_counter()
                    router.sendto(f"W,{rmc(time.time(), latitude)}".encode(), (SENDER, ports[0]))
                    console.shows(f"Car at {latitude:.5f}")
                    delays.append(time.perf_counter() - began)
    finally:
        for each in listeners:
            each.send_signal(signal.SIGINT)
    print(f"Sent {sent.value + len(delays):,}. {listener.communicate()[0].strip()}")
    print(f"Listener: {100 * statistics.mean(used):.1f}% of a core.")
    print(
        f"Packet to screen, {len(delays)} times: median {statistics.median(delays):.2f} s, worst {max(delays):.2f} s."
    )
    for name, of in (("median", statistics.median), ("p95", p95)):
        with_feed, without = 1000 * of(busy), 1000 * of(quiet)
        print(f"Key to echo, {name}: {with_feed:.1f} ms, {without:.1f} ms with no feed ({with_feed / without:.2f}x).")
    print(f"Load average: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")


def main(words):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"):
            os.environ[name] = str(folder)
        db = stack.enter_context(Cluster()).new_database() if "postgres" in words else str(folder / "live.db")
        measure(
            folder, db, shared_at(db, folder) if "postgres" in words else Path(db), "tcp" in words, "together" in words
        )


if __name__ == "__main__":
    main(sys.argv[1:])
