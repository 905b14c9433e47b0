"""Your own algorithm. Save this file, and densedisks runs it again.

Yield each set that you hold, as any collection of indices, with a sentence if you like.
The answer is the densest set that you yield: the one with the most edges per member.

    len(shapes)                     the shapes are numbered from 0
    shapes.neighbours(u)            a list of those that touch shape u
    shapes.x, shapes.y, shapes.r    arrays, if the shapes are disks

This one drops the lonely shapes. Can you do better? For a score on many scenes, run:
densedisks score mine.py
"""


def algorithm(shapes):
    left = set(range(len(shapes)))
    yield left, "Start with everything."
    for u in range(len(shapes)):
        near = left & set(shapes.neighbours(u))
        if len(near) < 3:
            left.remove(u)
            yield left, f"Drop one of degree {len(near)}."
