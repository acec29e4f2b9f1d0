"""The picture as seen on a panel that is scanned and responds slowly: docs/flash.md."""
