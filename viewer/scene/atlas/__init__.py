"""The bundled map of Earth. Nothing is read until it is asked for; assets/map/make.py wrote it."""

CREDIT = "Map: Natural Earth (public domain). Town names: GeoNames (CC BY 4.0)."
