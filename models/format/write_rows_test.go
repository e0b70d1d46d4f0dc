package format

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRowsHaveAnInputWithItsOutputs(t *testing.T) {
	b := mustRead(t, `features open
initial out
out -> a : ?login [!open]
a -> b : !"status(200)"
b -> in : !"token(x)"
out -> b : ?peek
in -> choice : ?read
choice -> in : !yes
choice -> in : !no
in -> ticking : ?start
ticking -> ticking : !tick
`)
	data, err := Writer{Rows: true}.Behaviour(b, IOFTS)
	require.NoError(t, err)
	require.Equal(t, `features open
initial out

out -> in : ?login !status(200) !"token(x)" [!open]
out -> in : ?peek !"token(x)"

in -> choice : ?read

choice -> in : !yes
choice -> in : !no

in -> ticking : ?start

ticking -> ticking : !tick
`, string(data))
}
