def algorithm(shapes):
    left = set(range(len(shapes)))
    while left:
        degree = {u: len(left.intersection(shapes.neighbours(u))) for u in left}
        mean = sum(degree.values()) / len(left)
        yield left, f"The mean degree is {mean:.2f}."
        left = {u for u in left if degree[u] > 1.1 * mean}
