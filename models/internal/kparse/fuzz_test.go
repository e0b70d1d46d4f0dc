package kparse

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/internal/cnf"
	"spinal/internal/kconfig/evaluate"
	"spinal/internal/kconfig/kconfigtest"
	"spinal/internal/kconfig/translate"
	"spinal/models"
	"spinal/models/internal/dotconfig"
	"spinal/models/internal/text"
)

// FuzzTree sees that any text is refused with a line, or gives a tree that can be evaluated, translated and written.
func FuzzTree(f *testing.F) {
	f.Add(probing, "")
	f.Add("config E\nstring\noption env=\"ARCH\"\nsource sub\n", "config A\nboolean x\n---help---\n text\ndepends A\n")
	f.Add("choice C\nbool \"c\"\nrsource \"s*\"\nendchoice\n", "config A\nbool 'a'\nconfig N\ndef_hex A\nrange N 9\n")
	for seed := range uint64(20) {
		top, _ := kconfigtest.Tree(seed, kconfigtest.Shape{IsClassic: seed%2 == 0})
		f.Add(top, "")
	}
	f.Fuzz(func(t *testing.T, top, sub string) {
		for _, content := range []*string{&top, &sub} {
			decoded, err := text.Decode("Kconfig", []byte(*content))
			if err != nil {
				return
			}
			*content = decoded.Text
		}
		var m *models.FeatureModel
		tree, _, err := reading{top: top, others: memory{"sub": sub}}.read()
		if err == nil {
			m, err = translate.FeatureModel(tree)
		}
		if err != nil {
			mistake, isPlaced := errors.AsType[*models.Error](err)
			require.True(t, isPlaced && mistake.Position.Line > 0, "%v has no line", err)
			return
		}
		k := translate.Of(m)
		for _, risk := range k.Risks() {
			m = m.With(models.Constraint{Formula: risk.IsUnmet})
		}
		_, err = cnf.Encode(m, func(cnf.Rule, []int32) {})
		require.NoError(t, err)
		written := dotconfig.Write(evaluate.Settle(tree, nil))
		k.Product(dotconfig.Read(&text.File{Text: string(written)}, tree), models.Position{})
	})
}
