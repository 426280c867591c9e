# One station with one unit, a PLC on Modbus TCP and a level logger on MQTT.
# Copy this file and its curve, and change them to describe your own.
format: 1
name: Example station
timezone: Asia/Tashkent
currency: UZS

tariffs:
  irrigation:
    price: 900
    zones:
      - {name: peak, from: "17:00", to: "22:00", price: 1350}
      - {name: night, from: "22:00", to: "06:00", price: 600}

pump_models:
  14NDs:
    speed: 1450 rpm
    eyes: 2
    curve: 14NDs.csv                # its NPSH column is illustrative

stations:
  ps1:
    name: First lift
    altitude: 320 m
    design_lift: 70 m
    tariff: irrigation
    mains:
      north: {resistance: 35 s2/m5}
    units:
      p1:
        model: 14NDs
        main: north
        resistance: 6.8 s2/m5       # from the discharge gauge to the main
        axis_level: 102.5 m         # on the same datum as the water levels
        suction: {diameter: 500 mm}
        discharge: {diameter: 400 mm, gauge_height: 0.6 m}
        motor: {rated_power: 630 kW, efficiency: 95 %}

devices:
  plc:
    modbus: {host: 127.0.0.1, port: 5020, device_id: 1}
    every: 1 s
    points:
      ps1.p1.running: {table: coil, address: 0}
      ps1.p1.power: {address: 0, type: float32, order: CDAB, unit: kW}
      ps1.p1.suction_pressure: {address: 2, type: int16, scale: 0.001, unit: kgf/cm2,
                                invalid: [-32768]}
      ps1.p1.discharge_pressure: {address: 3, type: int16, scale: 0.001, unit: kgf/cm2,
                                  invalid: [-32768]}
      ps1.p1.bearing_temperature: {address: 4, type: int16, scale: 0.1, unit: degC}
      ps1.p1.tripped: {table: discrete, address: 0}
  levels:
    mqtt: {host: 127.0.0.1, port: 1883}
    stale_after: 30 s
    points:
      ps1.lower_level: {topic: ps1/forebay, field: level, time_field: time, unit: m}
      ps1.upper_level: {topic: ps1/outlet, unit: m}

alarms:
  - {tag: "*.*.bearing_temperature", above: 75 degC, deadband: 2 K, delay: 3 s, priority: high}

reports:
  schedule:
    daily: {report: energy, every: day, at: "04:56", formats: [csv]}
