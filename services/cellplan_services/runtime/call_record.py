"""What the log and the metrics are told of one call, whether it came by gRPC or by HTTP."""

import time
import traceback
import uuid
from collections.abc import Mapping

import grpc

from cellplan._transport import wire
from cellplan_services.runtime.logs import log
from cellplan_services.runtime.metrics import Metrics
from cellplan_services.runtime.statuses import Status, status_of


class CallRecord:
    """Its clock runs from the moment it is made."""

    def __init__(self, method: str, headers: Mapping[str, str], metrics: Metrics) -> None:
        given = headers.get(wire.REQUEST_ID_HEADER, "")
        self.request_id = given if wire.REQUEST_ID.fullmatch(given) else uuid.uuid4().hex
        """The caller's mark for the logs, or a new one."""
        self._method, self._metrics, self._start = method, metrics, time.monotonic()
        self._log = log.bind(method=method, request_id=self.request_id)

    def started(self, request_bytes: int) -> None:
        self._log.info("started", request_bytes=request_bytes, waited=round(self._seconds(), 3))

    def failed(self, error: Exception) -> Status:
        """Give the status for the caller. Only an error that it does not explain is logged."""
        status = status_of(error, self.request_id)
        if status.code is grpc.StatusCode.INTERNAL:
            self._log.error("failed", exc_info=error)
        # The error and its frames hold each other, and the whole request with them.
        traceback.clear_frames(error.__traceback__)
        return status

    def ended(self, code: grpc.StatusCode, *, is_logged: bool = True) -> None:
        seconds = self._seconds()
        self._metrics.count(self._method, code, seconds)
        if is_logged:
            self._log.info("ended", code=code.name, seconds=round(seconds, 3))

    def _seconds(self) -> float:
        return time.monotonic() - self._start
