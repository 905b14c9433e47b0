def algorithm(shapes):
    degree = {u: len(shapes.neighbours(u)) for u in range(len(shapes))}
    while degree:
        weakest = min(degree, key=degree.get)
        yield degree.keys(), f"The least degree is {degree[weakest]}."
        del degree[weakest]
        for v in degree.keys() & shapes.neighbours(weakest):
            degree[v] -= 1
