from ortools.sat.python import cp_model

weights = [10, 60, 30, 40, 30, 20, 20, 2]
values = [1, 10, 15, 40, 60, 90, 100, 15]
model = cp_model.CpModel()
take = [model.new_bool_var("") for _ in weights]
model.add(sum(w * x for w, x in zip(weights, take, strict=True)) <= 102)
model.maximize(sum(v * x for v, x in zip(values, take, strict=True)))
solver = cp_model.CpSolver()
solver.solve(model)
print(round(solver.objective_value))
