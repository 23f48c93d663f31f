"""Functions that a worker cannot import, with all that they use."""

from __future__ import annotations

import functools
import random
import threading
from pathlib import Path
from typing import Callable

import pytest

import croupier

pytestmark = pytest.mark.usefixtures("folder")

SCRIPT = """
import abc, collections, dataclasses, enum, functools, sys, typing, xml.dom.minidom
from random import random
import croupier, helper

print("the script ran")
NAMES = {"ann", "bob", "cy", "di"}
T = typing.TypeVar("T")
Pair = collections.namedtuple("Pair", "a b")

class Span(typing.NamedTuple):
    low: int
    high: int = 2

class Shift(enum.Enum):
    DAY = 1
    NIGHT = 2
    def hours(self): return 8 * self.value

class Base(abc.ABC, typing.Generic[T]):
    @abc.abstractmethod
    def size(self): return 1

class Shop(Base[int]):
    __slots__ = ("n",)
    def __init__(self, n): self.n = n
    def size(self): return super().size() + self.double
    @property
    def double(self): return 2 * self.n
    @classmethod
    def make(cls): return cls(cls.three())
    @staticmethod
    def three(): return 3

@dataclasses.dataclass(frozen=True)
class Day:
    total: float
    draw: float
    extra: dict = dataclasses.field(default_factory=dict)

@functools.lru_cache(None)
def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)

def counter():
    count = 0
    def up():
        nonlocal count
        count += 1
    def down(n): return n and down(n - 1) + 1
    def twice():
        before = count
        up(); up()
        return down(count - before)
    return twice

twice, SHOP, SHIFT = counter(), Shop(5), Shift.NIGHT

def day(scale, offset=1):
    from tools.deep import TEN
    assert "croupier" not in sys.modules and "cloudpickle" not in sys.modules
    assert SHIFT is Shift.NIGHT and isinstance(SHOP, Shop) and "cy" in {"ann", "cy"} and xml.dom.minidom.Node
    parts = [len(NAMES), Pair(1, 2).b, Span(1).high, SHIFT.hours(), SHOP.size(), Shop.make().n, fib(10), twice(),
             helper.seven(), TEN, offset]
    return dataclasses.replace(Day(0, random()), total=scale * sum(parts))

earlier = sys.argv[2] if sys.argv[2:] else None
result = croupier.run(functools.partial(day, 2), replications=int(sys.argv[1]), start_from=earlier)
result.save("result.json")
metrics = result.points[0]["metrics"]
print(metrics["total"]["mean"], metrics["draw"]["variance"] > 0, result.data["run"].get("reused", 0), result.digest)
"""


def test_a_script_without_a_guard_travels_and_continues(folder: Path, python: Callable[..., str]) -> None:
    (folder / "script.py").write_text(SCRIPT)
    (folder / "helper.py").write_text("import further\ndef seven(): return further.SEVEN\n")
    (folder / "further.py").write_text("SEVEN = 7\n")
    (folder / "tools").mkdir()
    (folder / "tools" / "__init__.py").write_text("")
    (folder / "tools" / "deep.py").write_text("TEN = 10\n")
    assert python("script.py", "20", hash_seed="1").startswith("the script ran\n226 True 0 ")
    continued = python("script.py", "30", "result.json", hash_seed="2").split()
    assert continued[-2:] == ["20", python("script.py", "30").split()[-1]]


@pytest.mark.parametrize("way", ["-c", "-i"])
def test_a_function_with_no_source_travels(way: str, python: Callable[..., str]) -> None:
    code = ("import croupier\nK = 3\nf = lambda a: K * a\n"
            "print(croupier.run(f, params={'a': 2}, replications=2).rows()[0]['value'])\n")
    assert (python("-c", code) if way == "-c" else python("-i", stdin=code)) == "6\n"


def test_a_function_of_a_module_travels_as_its_source(folder: Path, python: Callable[..., str]) -> None:
    (folder / "model.py").write_text("import threading\nLOCK = threading.Lock()\ndef f():\n    with LOCK: return 4\n")
    code = "import croupier, model; print(croupier.run(model.f, replications=2).rows()[0]['value'])"
    assert python("-c", code) == "4\n"


def test_numpys_global_generator_is_the_seeded_one(python: Callable[..., str]) -> None:
    assert python("-c", """
        import croupier
        from numpy.random import RandomState, rand
        print(croupier.run(lambda seed: rand() == RandomState(seed).rand(), replications=4, threads=1)
              .rows()[0]["value"])""") == "1\n"


def test_what_cannot_travel_is_named(folder: Path) -> None:
    lock = threading.Lock()
    with pytest.raises(croupier.StudyError, match="the variable 'lock' of <lambda> cannot be sent"):
        croupier.run(lambda: lock.locked())
    with open(folder / "log", "w") as log, pytest.raises(croupier.StudyError, match="the argument out of the partial"):
        croupier.run(functools.partial(lambda out: 1, out=log))


def test_a_shared_generator_is_warned_of() -> None:
    shared = random.Random(1)
    with pytest.warns(croupier.StudyWarning) as caught:
        croupier.run(lambda: shared.random(), replications=2, threads=1)
    assert "the variable 'shared' of <lambda> holds a random generator" in str(caught[0].message)


def test_bytecode_of_another_python_is_refused(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("croupier._loader.python_version", lambda: "cpython 3.0")
    with pytest.raises(croupier.ReplicationError, match="bytecode of cpython 3.0, but .* interpreter="):
        croupier.run(lambda: 1, replications=1)
