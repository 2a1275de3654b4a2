"""The default method: conflict learning on the S-graph."""

from .._engine import narrow, wide
from .base import ALL_RULES, Job, Method

import os
DEFAULT = {0:0.92,1:100,2:1.02,3:2000,4:100,5:40,6:1,7:0.001,8:1,9:1,10:1,11:1,12:50,13:12,14:100,16:50,17:1,18:1,19:0,22:2,23:64}
def _solve(job: Job) -> None:
    p = DEFAULT | job.options["_p"]
    (narrow if job.graph.horizon < 2**27 else wide).search(job.run, 2047 & ~p.pop("off",0), [p.get(i,0) for i in range(40)])


AUTO = Method("auto", "conflict learning on the S-graph", _solve, ALL_RULES, options={"_p": {}})
