"""A plan as files: plan.json, plan.xlsx and map.html."""
