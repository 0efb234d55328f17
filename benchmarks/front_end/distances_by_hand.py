from math import sqrt

n = 1500
x = [37 * i % 1009 for i in range(n)]
y = [53 * i % 1013 for i in range(n)]
d = [[round(sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2)) for j in range(n)] for i in range(n)]
print(d[1][n - 1])
