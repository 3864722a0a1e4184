extends Node3D
## An internal child that tells when its parent has moved. Godot has no signal for that, and to ask every node in
## every frame would take too long. It is notified together with the parent's instance in the rendering server.

var on_move: Callable


func _init() -> void:
	name = "PvsBeacon"
	set_notify_transform(true)


func _notification(what: int) -> void:
	if what == NOTIFICATION_TRANSFORM_CHANGED and on_move.is_valid():
		on_move.call()
