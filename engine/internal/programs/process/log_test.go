package process

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestALogOfWholeLinesSplitsNone(t *testing.T) {
	l := log{wholeLines: true}
	fmt.Fprint(&l, strings.Repeat("x", keptLog)+"\none\ntw")
	require.Equal(t, "…\none\n", l.take(false))
	fmt.Fprint(&l, "o\nthr")
	require.Equal(t, "two\nthr", l.take(true))
	require.Equal(t, "…\nb", JoinLogs(strings.Repeat("a", keptLog), "\nb", true))
}
