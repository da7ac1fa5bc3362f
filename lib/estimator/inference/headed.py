"""A data frame that is shown under a line saying which classes it compares."""

from html import escape

import pandas as pd


class HeadedTable(pd.DataFrame):
    """Shows `attrs["heading"]` first. Whatever is made from it is a plain data frame."""

    def __repr__(self) -> str:
        # In a narrow terminal pandas would leave out the middle columns, which hold the p-values.
        with pd.option_context("display.max_columns", None):
            return f"{self.attrs.get('heading', '')}\n{super().__repr__()}"

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        return table and f"<p>{escape(self.attrs.get('heading', ''))}</p>\n{table}"
