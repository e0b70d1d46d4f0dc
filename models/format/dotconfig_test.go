package format

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestALaterLineOfAConfigOverrides(t *testing.T) {
	m := flatModel("NET", "USB", "HZ=100", "HZ=250")
	for _, c := range []struct{ content, on, off, warning string }{
		{"NET=y\n# CONFIG_NET is not set\n", "", "NET", "c:2:1: this setting of CONFIG_NET overrides that of line 1"},
		{"# NET is not set\nUSB=y\nNET=m\n", "NET,USB", "", "c:3:1: this setting of NET overrides that of line 1"},
		{"NET=m\nNET=y\nNET=n\n", "", "NET", "c:3:1: this setting of NET overrides that of line 2"},
		{"NET=m\nNET=y\nUSB=n\n# USB is not set\n", "NET", "USB", ""},
		{"NET\nNET=n\n", "", "NET", "c:2:1: this setting of NET overrides that of line 1"},
		{"USB=y\nNET=\"eth\"\nNET=\"\"\n", "USB", "", "c:3:1: this setting of NET overrides that of line 2"},
		{"CONFIG_HZ=100\nHZ=250\n", `"HZ=250"`, "", "c:2:1: this setting of HZ overrides that of line 1"},
		{
			"NET=y\nUSB=n\nNET=n\nUSB=y\nNET=y\n", "NET,USB", "",
			"c:3:1: this setting of NET overrides that of line 1; in all, 3 lines override earlier ones",
		},
	} {
		inDir(t, "c", c.content)
		var warnings []string
		got, err := warningReader(&warnings).Configuration("@c", "--product", m)
		require.NoError(t, err, c.content)
		require.Equal(t, c.on, got.Selected.String(), c.content)
		require.Equal(t, c.off, got.Deselected.String(), c.content)
		require.Equal(t, c.warning, strings.Join(warnings, "\n"), c.content)
	}
}

func TestAnOverriddenLineMustStillMakeSense(t *testing.T) {
	_, err := readerOf("NET=perhaps\nNET=y\n").Configuration("@c", "--product", flatModel("NET"))
	require.EqualError(t, err, `c:1:1: expected y, m, n, a number or a string in quotes, found "perhaps"`)
}
