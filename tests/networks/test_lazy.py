import threading
from concurrent.futures import ThreadPoolExecutor

from networks.lazy import cached_property


def test_two_instances_work_out_their_values_at_the_same_time_and_keep_them():
    both_inside = threading.Barrier(2, timeout=60)

    class Slow:
        @cached_property
        def arrival(self):
            return both_inside.wait()

    pair = Slow(), Slow()
    with ThreadPoolExecutor(2) as pool:
        arrivals = list(pool.map(lambda one: one.arrival, pair))
    assert sorted(arrivals) == [0, 1]
    assert [one.arrival for one in pair] == arrivals
