from ortools.sat.python import cp_model

model = cp_model.CpModel()
x = [[model.new_bool_var("") for _ in range(100)] for _ in range(5000)]
for row in x:
    model.add(sum(row) == 1)
model.minimize(sum((2 + (i + j) % 7) * x[i][j] for i in range(5000) for j in range(100)))
print(len(model.proto.constraints))
