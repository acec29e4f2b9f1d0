"""Offline HTML pages: no script, style, font or picture is fetched."""
