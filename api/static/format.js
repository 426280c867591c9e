// Numbers, units, names and times as the pages show them.

const NAMES = {
  bep_ratio: "Of best flow",
  npsh_available: "NPSH available",
  npsh_required: "NPSH required",
  cost_rate: "Cost",
  waste_rate: "Waste",
  speed_ratio: "Speed",
};
const DECIMALS = { m: 2, "%": 1, kPa: 1, degC: 1, "mm/s": 1, Hz: 2, deg: 1, rpm: 0, V: 0, kWh: 0 };

export const signalName = (signal) =>
  Object.hasOwn(NAMES, signal) ? NAMES[signal] : signal[0].toUpperCase() + signal.slice(1).replaceAll("_", " ");

export const unitName = (unit) => unit.replace("degC", "°C").replace("deg", "°").replace("m3", "m³");

export function number(value, unit) {
  const size = Math.abs(value);
  let decimals = DECIMALS[unit] ?? (size >= 1000 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 3 : 4);
  if (value === 0 || (unit === "" && Number.isInteger(value))) decimals = 0;
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", options).replaceAll(",", "\u202f").replace("-", "−");
}

// In the site's zone, wherever the browser is. Swedish dates are ISO dates.
export const moment = (time, site) => new Date(time).toLocaleString("sv", { timeZone: site.timezone });
