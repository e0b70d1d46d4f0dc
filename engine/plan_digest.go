package engine

import (
	"spinal/engine/internal/behaviour/digest"
	"spinal/models"
)

// DigestOf returns what identifies a model, with its feature model. It does not depend on paths, comments, layout or
// the names of states. Two models that are written differently have different digests even if they behave alike.
// It is an error if an action has no direction, since the model is then not yet one that can be tested.
func DigestOf(b *models.Behaviour) (models.Digest, error) {
	if err := b.Directed(); err != nil {
		return "", err
	}
	return digest.Of(b), nil
}
