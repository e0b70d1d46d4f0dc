package harness

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestABackslashInDoubleQuotesGetsAdvice(t *testing.T) {
	for _, text := range []string{`command = ["C:\Users\kettle.exe"]`, `ignore = ["\d+"]`} {
		_, err := parse("h.toml", "\n"+text)
		require.Regexp(t, `^h.toml:2: .*; to keep a backslash, write the text in single quotes$`, err)
	}
}
