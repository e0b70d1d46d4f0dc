package engine

import (
	"context"

	"spinal/models"
)

// DiffBehaviourAs is DiffBehaviour with the scope and any tuning of a check.
func DiffBehaviourAs(ctx context.Context, older, newer *models.Behaviour, o CheckOptions) (*BehaviourEdit, error) {
	if o.tuning == nil {
		return DiffBehaviour(ctx, older, newer, o.Where...)
	}
	return diffBehaviour(ctx, older, newer, o.Where, *o.tuning)
}
