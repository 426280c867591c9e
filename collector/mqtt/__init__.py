"""MQTT: reading payloads and keeping a subscription."""
