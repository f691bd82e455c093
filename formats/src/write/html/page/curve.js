// Starts the map of a curve.
const planAt = (index) => withWholeStretches(data.points[index], data.ground.lines);
const curve = new CurveChart(data.points.map((plan) => plan.figures), data.ground.is_weighted ? " by weight" : "", (index) => map.show(planAt(index)));
const map = new PlanMap(root, data.ground, planAt(data.points.length - 1), curve.element);
