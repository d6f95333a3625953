"""Ctrl-C, and other threads during a search."""

import pytest
from conftest import python

# The thread that sends the signal could not run if the search held the GIL.
PRESS = """
import os, signal, sys, threading, time, etr
signal.signal(signal.SIGINT, signal.default_int_handler)
def begin(_):
    open("begun", "w").close()
def press():
    while not os.path.exists("begun"):
        time.sleep(0.01)
    time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=press).start()
"""
FOREVER = "seconds=1e6, checkpoint='begun'"


@pytest.mark.parametrize(
    "call",
    [
        f"etr.pack('tetrahedron', 'P-1', {FOREVER})",
        f"etr.predict('c1ccccc1', 'P21', {FOREVER})",
        "etr.minimize(sum, [(0, 1)] * 5, max_seconds=1e6, callback=begin)",
    ],
)
def test_ctrl_c_ends_a_search_and_what_it_found_is_kept(call):
    code = f"{PRESS}try:\n  {call}\nexcept KeyboardInterrupt:\n  print(etr.salvage().stop)"
    assert python(code).stdout.strip() in ("interrupted", "running")


def test_an_uncaught_ctrl_c_ends_the_program_as_usual():
    done = python(f"{PRESS}etr.pack('tetrahedron', 'P-1', {FOREVER})", status=-2)
    assert "KeyboardInterrupt\netr.salvage()" in done.stderr
