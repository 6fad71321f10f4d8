"""Many runs beside a base: comparing scenarios, sweeping a value, and relieving a limit."""
