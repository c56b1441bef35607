"""Projects, and the `.jsp` file in each of its versions."""

from solver.project.project import Feed, NamedSchedule, Project, Scenario, Tables
from solver.project.track_record import Actual, TrackRecord, Week

__all__ = [
    "Actual",
    "Feed",
    "NamedSchedule",
    "Project",
    "Scenario",
    "Tables",
    "TrackRecord",
    "Week",
]
