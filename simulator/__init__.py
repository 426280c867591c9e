"""Pumping stations in software, behind real Modbus and MQTT sockets."""
