package results

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNoNameInTheCSVIsAFormula(t *testing.T) {
	var out strings.Builder
	require.NoError(t, WriteCSV(&out, []Row{{File: "old;=1+1.uvl", Cells: []Cell{{Operation: " @peer\t-x"}}}}))
	require.Contains(t, out.String(), ",old;'=1+1.uvl,")
	require.Contains(t, out.String(), ",' @peer\t'-x,")
}
