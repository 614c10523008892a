"""Where the chunks of a sweep run: on this machine's cores, or on a Dask cluster."""

import multiprocessing
import operator
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from functools import partial

from estribo.grammar.diagnostics import EstriboError
from estribo.sweep.plan import Plan
from estribo.sweep.points import Entry, Point, work_out

Chunk = tuple[str, tuple[Point, ...]]  # a code and some points
Finished = Generator[tuple[Chunk, list[list[Entry]]], None, None]
Workers = Callable[[Plan, Sequence[Chunk]], Finished]
_WORTH_PROCESSES = 3.0  # seconds of work
_CONNECTING = 10  # seconds
_plan: Plan  # in a worker process


def on_cores(plan: Plan, chunks: Sequence[Chunk], jobs: int | None = None) -> Finished:
    """Runs chunks on this machine. Unless `jobs` is given, processes start only once the work proves long."""
    cores = jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    left, start = list(reversed(chunks)), time.monotonic()
    while left:
        done = len(chunks) - len(left)
        is_long = jobs or (done and (time.monotonic() - start) / done * len(left) > _WORTH_PROCESSES)
        if is_long and min(cores, len(left)) > 1:
            yield from _in_processes(plan, left[::-1], min(cores, len(left), 61))  # Windows allows no more
            return
        chunk = left.pop()
        yield chunk, work_out(plan, *chunk)


def _in_processes(plan: Plan, chunks: Sequence[Chunk], count: int) -> Finished:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker, (plan,))
    try:
        futures = {pool.submit(_work, chunk): chunk for chunk in chunks}
        for future in as_completed(futures):
            yield futures[future], future.result()
    except BrokenExecutor:
        mend = "run the same command again to go on, perhaps with fewer --jobs"
        raise EstriboError.at(None, "a worker process ended early; it may have run out of memory", mend) from None
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        pool.shutdown()


def _start_worker(plan: Plan) -> None:
    """Sets up a worker process. The parent alone answers Ctrl-C, and a worker never outlives it."""
    global _plan
    _plan = plan
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _work(chunk: Chunk) -> list[list[Entry]]:
    return work_out(_plan, *chunk)


def on_cluster(plan: Plan, chunks: Sequence[Chunk], address: str, tell: Callable[[str], None]) -> Finished:
    try:
        import distributed
    except ImportError:
        mend = "install Estribo with its extra `cluster`, or Dask alone: pip install distributed"
        raise EstriboError.at(None, "--scheduler needs Dask, which is not installed", mend) from None
    try:
        client = distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError, TypeError, ImportError) as error:
        mend = "check that it runs, and write its address as tcp://HOST:PORT"
        raise EstriboError.at(None, f"cannot reach a Dask scheduler at {address}: {error}", mend) from None
    with client:
        try:
            if not client.nthreads():
                tell("the cluster has no workers yet; waiting for one")
            # The scheduler sees only bytes and Python's own functions, so it does not need Estribo.
            work = client.submit(pickle.loads, pickle.dumps(partial(_work_pickled, plan)), pure=False)
            futures = {client.submit(operator.call, work, pickle.dumps(chunk), pure=False): chunk for chunk in chunks}
            for future in distributed.as_completed(futures, loop=client.loop):
                yield futures[future], pickle.loads(future.result())
        except EstriboError:
            raise
        except Exception as error:  # whatever went wrong there arrives here
            mend = "check that every worker has this Estribo, and run the same command again to go on"
            raise EstriboError.at(None, f"the cluster failed: {type(error).__name__}: {error}", mend) from None


def _work_pickled(plan: Plan, chunk: bytes) -> bytes:
    return pickle.dumps(work_out(plan, *pickle.loads(chunk)))
