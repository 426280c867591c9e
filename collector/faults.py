"""Why each device cannot be read. A failure is logged once, and so is the recovery."""

import logging

log = logging.getLogger("nasos.collector")


class Faults(dict[str, str]):
    def failed(self, device: str, cause: str) -> None:
        if device not in self:
            log.warning("%s: %s. Nasos keeps trying.", device, cause)
        self[device] = cause

    def recovered(self, device: str) -> None:
        if self.pop(device, None):
            log.info("%s: connected again.", device)
