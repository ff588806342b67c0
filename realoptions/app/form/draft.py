"""A model file being written from the form: its parameters, and the fields that are not yet right."""

import json
import keyword
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Kind = Literal["number", "percent", "year"]

_COMMENT_COLUMN = 36
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_THOUSANDS = re.compile(r"\d{1,3}(,\d{3}){2,}(\.\d+)?|\d{1,3},\d{3}\.\d+|\d{1,3}(\s\d{3})+(\.\d+)?")
_PLAIN = re.compile(r"[^\W\d][\w./-]*( [\w./-]+)*")


@dataclass(frozen=True)
class DraftLine:
    text: str
    field: str = ""  # such as stages.0.year: where the form shows an error that the model finds on this line
    comment: str = ""

    def __str__(self) -> str:
        return f"{self.text + '  ':<{_COMMENT_COLUMN}}# {self.comment}" if self.comment else self.text


class Draft:
    def __init__(self) -> None:
        self.parameters: list[DraftLine] = []
        self.missing: list[str] = []
        self.wrong: dict[str, str] = {}
        self._names = {"mw", "units", "tariff", "year", "age", "capex", "rest", "power"}

    def number(self, typed: str, field: str, kind: Kind = "number") -> str:
        """A field's number as the file writes it. Anything that could be read in two ways is refused."""
        text = typed.strip().removesuffix("%").strip() if kind == "percent" else typed.strip()
        if _THOUSANDS.fullmatch(text):
            text = re.sub(r"[,\s]", "", text)
        if not typed.strip():
            self.missing.append(field)
        elif "," in text:
            self.wrong[field] = "Leave out the comma, and use a point for decimals."
        elif kind == "year" and not re.fullmatch(r"[12]\d{3}", text):
            self.wrong[field] = "Write a year, such as 2030."
        elif not _NUMBER.fullmatch(text):
            self.wrong[field] = "Write a number, zero or more, with no units: 2500000 or 2.5e6."
        elif kind == "percent" and "%" not in typed and 0 < float(text) < 1:
            self.wrong[field] = f"Write {Decimal(text).scaleb(2):f}, or {text}% if you mean less than 1%."
        else:
            text = re.sub(r"^0+(?=\d)", "", text)
            return f"{text}%" if kind == "percent" else text
        return "0"

    def parameter(self, name: str, typed: str, field: str, note: str, kind: Kind = "number") -> str:
        """Make a field a parameter, so that it has a slider. Returns the name that formulas use."""
        name = self.variable(name)
        self.parameters.append(
            DraftLine(f"  {name}: {self.number(typed, field, kind)}", field, one_line(note))
        )
        return name

    def variable(self, words: str) -> str:
        """A name that formulas can use and nothing else has."""
        letters = unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode().lower()
        stem = re.sub(r"[^a-z0-9]+", "_", letters).strip("_")
        if not stem.isidentifier() or keyword.iskeyword(stem):
            stem = f"x_{stem}"
        name, number = stem, 1
        while name in self._names:
            number += 1
            name = f"{stem}_{number}"
        self._names.add(name)
        return name

    def label(self, typed: str, field: str, taken: set[str] | None = None) -> str:
        """A name as typed, in quotes if YAML needs them. It must be new to `taken`, and joins it."""
        text = one_line(typed)
        if not text:
            self.missing.append(field)
        elif taken is not None:
            if text in taken:
                self.wrong[field] = "This name is used already. Choose another."
            taken.add(text)
        return quoted(text)


def one_line(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def quoted(text: str) -> str:
    return text if _PLAIN.fullmatch(text) and text != "null" else json.dumps(text, ensure_ascii=False)
