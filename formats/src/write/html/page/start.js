// Starts the map of one plan.
new PlanMap(root, data.ground, data.plan);
