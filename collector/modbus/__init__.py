"""Modbus TCP: planning reads, decoding replies and polling a link."""
