"""The connection that `--cluster` asks for."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import InputError, require, shown
from .common import note

_SECONDS_TO_CONNECT = 10


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    distributed = require("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--cluster: no Dask scheduler at {address!r} ({shown(error)})") from None
    with client:
        if not client.nthreads():
            note("the cluster has no workers yet")
        try:
            yield client
        except (distributed.KilledWorker, ImportError, OSError) as error:
            raise InputError(f"--cluster: the work failed there: {error}") from None
