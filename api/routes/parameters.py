"""Query parameters that several routes share."""

from typing import Annotated

from fastapi import Query
from pydantic import StringConstraints

_TIME = "An ISO date or time, in the site's zone unless it has an offset."

Key = Annotated[str | None, Query(max_length=200)]  # of a station or a unit
Name = Annotated[str, StringConstraints(max_length=300)]
From = Annotated[str | None, Query(alias="from", max_length=64, description=_TIME)]
To = Annotated[
    str | None,
    Query(
        alias="to", max_length=64, description=f"{_TIME} A date includes that day. Default: now."
    ),
]
