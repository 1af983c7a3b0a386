"""The USB protocol; docs/protocol.md describes it."""
