package format

import (
	"errors"

	"spinal/models"
	"spinal/models/diagram"
	"spinal/models/internal/aut"
	"spinal/models/internal/dimacs"
	"spinal/models/internal/dot"
	"spinal/models/internal/featureide"
	"spinal/models/internal/iofts"
	"spinal/models/internal/uvl"
)

// A Writer turns models into the content of files. The zero value is ready to use.
type Writer struct {
	// Dir is the directory that the file is for: the path of a feature model is written relative to it.
	Dir string
	// Warn, if set, is told of each feature whose name the format cannot spell, with its new name, and
	// of what is written that the reference UVL parser or FeatureIDE will not read.
	Warn func(*models.Error)
	// Rows has .iofts put a transition and the outputs that are sure to follow it on one line, which is easier to read
	// and edit. The file then has the same traces, but reads back as a model with a Network.
	Rows bool
}

// FeatureModel returns m as UVL, DIMACS or, for [XML], a FeatureIDE model, with the same names and
// number of products. Only DIMACS can say that a model shows just some of its features.
func (w Writer) FeatureModel(m *models.FeatureModel, format Format) ([]byte, error) {
	if err := m.Check(m.Constraints...); err != nil {
		return nil, err
	}
	if m.Projected() && (format == XML || format == UVL) {
		return nil, errors.New("UVL and FeatureIDE XML cannot hold a projection; slice the model first")
	}
	switch format {
	case XML:
		return featureide.Write(m, w.Warn), nil
	case UVL:
		return uvl.Write(m, w.Warn)
	case DIMACS:
		return dimacs.Write(m, w.Warn)
	default:
		return nil, errors.New("a feature model can be written as .uvl, .dimacs or .xml")
	}
}

// Behaviour returns b as .iofts, DOT, Mermaid or .aut. The first two read back as the same model.
// The .aut format has no guards, so it suits a projection. Neither it nor DOT can hold components
// and variables, so a model with a Network must be flattened for them. Nor can .aut hold a learned
// model, whose products and assumption it would lose.
func (w Writer) Behaviour(b *models.Behaviour, format Format) ([]byte, error) {
	if b.Network != nil && (format == DOT || format == Aldebaran) {
		at := models.Position{File: b.File}
		return nil, at.Errorf("DOT and .aut cannot hold components and variables; flatten the model first")
	}
	if b.FeatureFile == "" && len(b.Features.AttributeNames()) > 0 && (format == IOFTS || format == DOT) {
		at := models.Position{File: b.File}
		return nil, at.Errorf("a behaviour model cannot hold attributes; its features need a FeatureFile")
	}
	if b.Learned != nil && format == Aldebaran {
		at := models.Position{File: b.File}
		return nil, at.Errorf("an .aut file cannot keep the products and the assumption of a learned model; " +
			"write .iofts or .dot, or delete its learned statement to give them up")
	}
	switch format {
	case IOFTS:
		if err := b.Directed(); err != nil {
			return nil, err
		}
		if w.Rows {
			return iofts.WriteRows(b, w.Dir), nil
		}
		return iofts.Write(b, w.Dir), nil
	case DOT:
		return dot.Diagram(b, w.Dir, models.Action.Quoted).DOT(), nil
	case Mermaid:
		return w.Diagram(b).Mermaid(), nil
	case Aldebaran:
		return aut.Write(b)
	default:
		return nil, errors.New("a behaviour model can be written as .iofts, .dot, .mmd or .aut")
	}
}

// Diagram returns a picture of b in which node i is state i and edge i is transition i. Each component
// of a Network is a cluster, with its transitions as they are written.
func (w Writer) Diagram(b *models.Behaviour) *diagram.Graph {
	return dot.Diagram(b, w.Dir, models.Action.Typed)
}

// Configuration returns a FeatureIDE configuration in which just the given features of m are selected.
func (w Writer) Configuration(m *models.FeatureModel, selected models.Product) []byte {
	return featureide.WriteConfiguration(m, selected)
}
