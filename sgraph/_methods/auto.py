"""The default method: a conflict-learning prover and improvers, on one thread or several."""

import threading

from .._engine import narrow, wide
from .base import ALL_RULES, Job, Method

DEFAULT = {0:0.92,1:100,2:1.02,3:2000,4:100,5:40,6:1,7:0.001,8:1,9:1,10:1,11:1,12:50,13:12,14:100,16:50,17:1,22:2,23:64,
24:0.3,25:-1,26:0.2,27:1,28:20,60:300,61:1.5,62:1,29:0.7,30:1,31:30,32:45,33:1e6,34:0.03,35:0.2,36:0,37:0,38:30,39:4,
64:2,65:6,66:0.6,67:0.9,68:0.4,69:1.6,70:1.02,40:0.3,41:4,42:0,43:0.7,44:1,45:4,46:50,47:1000,48:0,49:1,50:0,51:0.1,52:400,53:50,54:400000,55:0.2,56:1500,57:0.9,58:300,59:50000}


def _solve(job: Job) -> None:
    p = DEFAULT | job.options["_p"]
    engine = narrow if job.graph.horizon < 2**27 else wide
    techniques = 8191 & ~p.pop("off", 0)
    params = [p.get(i, 0) for i in range(80)]
    helpers: list[threading.Thread] = []

    def help_out(number: int) -> None:
        try:
            engine.search(job.run, techniques, number, None, params)
        except BaseException as error:
            job.run.stop(error)

    def call_helpers() -> None:
        for number in range(1, job.threads):
            helper = threading.Thread(target=help_out, args=[number], name=f"sgraph-{number}")
            helper.start()
            helpers.append(helper)

    try:
        engine.search(job.run, techniques, 0, call_helpers if job.threads > 1 else None, params)
    finally:
        job.run.stop()
        for helper in helpers:
            helper.join()


AUTO = Method("auto", "conflict learning on the S-graph", _solve, ALL_RULES, options={"_p": {}})
