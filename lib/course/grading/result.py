"""What marking one submission found. This is stored, so that a run can resume."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Note:
    """Something to tell both student and instructor. `status`, if any, goes in that column."""

    status: str
    text: str


@dataclass(frozen=True)
class Question:
    """`earned` is None for a written answer, which a person marks."""

    id: str
    heading: str
    points: float
    earned: float | None
    message: str = ""
    answer: str = ""
    pictures: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Marking:
    """The outcome of running one notebook."""

    questions: list[Question]
    notes: list[Note]


@dataclass(frozen=True)
class Result:
    """One row of grades.csv, before the instructor's marks. `inputs` digests what was run."""

    student: str
    assignment: str
    title: str
    file: str
    inputs: str
    file_notes: list[Note]
    marking: Marking

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Result":
        """The inverse of `dataclasses.asdict`."""
        marking = Marking(
            [Question(**question) for question in stored["marking"]["questions"]],
            [Note(**note) for note in stored["marking"]["notes"]],
        )
        file_notes = [Note(**note) for note in stored["file_notes"]]
        fields: dict[str, Any] = {**stored, "marking": marking, "file_notes": file_notes}
        return cls(**fields)
