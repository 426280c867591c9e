"""The state of the service itself, for supervisors and Prometheus."""

from collections.abc import Iterator

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, PROCESS_COLLECTOR, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from api.backend import Backend, Service
from api.models import Health

router = APIRouter(tags=["service"])


class _Metrics(Collector):
    def __init__(self, service: Backend) -> None:
        self._service = service

    def collect(self) -> Iterator[Metric]:
        service, recorder = self._service, self._service.recorder
        yield CounterMetricFamily(
            "nasos_samples", "Samples measured and stored.", recorder.samples_stored
        )
        yield CounterMetricFamily(
            "nasos_scans_lost", "Scans dropped while the disk failed.", recorder.scans_lost
        )
        yield GaugeMetricFamily("nasos_alarms", "Standing alarms.", len(service.book.standing()))
        yield GaugeMetricFamily(
            "nasos_devices_failing", "Devices that cannot be read.", len(service.link_faults)
        )
        yield from PROCESS_COLLECTOR.collect()


@router.get("/health")
async def read_health(service: Service) -> Health:
    """200 once the service is collecting, even if no device answers."""
    devices, storage = dict(service.link_faults), service.recorder.fault
    return Health(
        status="degraded" if devices or storage else "ok", devices=devices, storage=storage
    )


@router.get("/metrics", response_class=Response)
async def read_metrics(service: Service) -> Response:
    """In the text format of Prometheus."""
    return Response(generate_latest(_Metrics(service)), media_type=CONTENT_TYPE_LATEST)
