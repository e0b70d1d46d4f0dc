package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"spinal/engine/internal/features/analysis"
	"spinal/internal/kconfig/diagnose"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// A DeadKind is a reason for the symbols of a Kconfig tree to be dead.
type DeadKind uint8

// The kinds, with those first that are most likely mistakes.
const (
	// DeadContradictory symbols have conditions that cannot hold together, though none is false by itself.
	DeadContradictory = DeadKind(diagnose.Contradictory)
	// DeadUndefined symbols need one that no file which was read defines.
	DeadUndefined = DeadKind(diagnose.Undefined)
	// DeadNeedsDead symbols need a dead one, or only that could turn them on.
	DeadNeedsDead = DeadKind(diagnose.NeedsDead)
	// DeadNeedsOff symbols need a core one to be off.
	DeadNeedsOff = DeadKind(diagnose.NeedsOff)
	// DeadNeverTrue symbols have a condition that is a constant, or a comparison that never holds.
	DeadNeverTrue = DeadKind(diagnose.NeverTrue)
	// DeadNeverSet symbols have no prompt, and nothing turns them on.
	DeadNeverSet = DeadKind(diagnose.NeverSet)
	// DeadInScope symbols are ruled out by the where constraints, or others that are not those of the tree.
	DeadInScope = DeadNeverSet + 1
)

// String returns "contradictory", "undefined", "needs dead", "needs off", "never true", "never set" or "in scope".
func (k DeadKind) String() string {
	names := []string{"contradictory", "undefined", "needs dead", "needs off", "never true", "never set", "in scope"}
	if int(k) < len(names) {
		return names[k]
	}
	return fmt.Sprintf("DeadKind(%d)", uint8(k))
}

// A DeadCause is the dead symbols that have one reason. It is a guide: [FeatureModel.ExplainFeature] gives the proof.
type DeadCause struct {
	Kind DeadKind
	// Culprit is the symbol that is undefined, dead or core, and empty for the other kinds. Of a chain of dead symbols
	// it is the one that the chain starts from.
	Culprit string
	// Symbols is in the order of the tree. Each has the position of the line that shows the reason.
	Symbols []models.Feature
}

// deadCauses takes the variabilities of all features in the scope.
func (m *FeatureModel) deadCauses(
	ctx context.Context, all []analysis.Variability, where []models.Constraint,
) (causes []DeadCause) {
	model := m.encoding.Model
	k := translate.Of(model)
	inTree := sync.OnceValue(func() []analysis.Variability {
		bare := k.Bare(model)
		if len(where) == 0 && len(bare.Constraints) == len(model.Constraints) {
			return all
		}
		unscoped, _ := analysis.Encode(bare).Variabilities(ctx)
		return unscoped
	})
	canBe := func(name models.FeatureName, isOn bool) bool {
		id, _ := model.Lookup(name)
		return isOn && all[id].On || !isOn && all[id].Off
	}
	doctor := diagnose.NewDoctor(translate.Possibilities{Model: k, CanBe: canBe})
	type key struct {
		kind    DeadKind
		culprit string
	}
	places := map[key]int{}
	isShown := shownNames(m.encoding)
	for _, s := range k.Tree.Symbols {
		name := translate.On(s)
		if !doctor.IsDead(s) || !isShown[name] {
			continue
		}
		cause := doctor.Cause(s)
		group := key{kind: DeadKind(cause.Kind)}
		if cause.Culprit != nil {
			group.culprit = cause.Culprit.Name
		}
		followsOthers := group.kind == DeadNeedsDead || group.kind == DeadNeedsOff // which is true in a scope too
		if id, _ := model.Lookup(name); !followsOthers && inTree()[id].On {
			group = key{kind: DeadInScope}
		}
		if _, isListed := places[group]; !isListed {
			places[group] = len(causes)
			causes = append(causes, DeadCause{Kind: group.kind, Culprit: group.culprit})
		}
		symbols := &causes[places[group]].Symbols
		*symbols = append(*symbols, models.Feature{Name: name, Position: cause.Line.Position()})
	}
	slices.SortStableFunc(causes, func(a, b DeadCause) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), len(b.Symbols)-len(a.Symbols))
	})
	return causes
}
