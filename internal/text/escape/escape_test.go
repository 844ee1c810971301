package escape

import "testing"

func TestLineAndText(t *testing.T) {
	for _, c := range []struct{ raw, line, text string }{
		{"café 受付 می\u200cرود", "café 受付 می\u200cرود", "café 受付 می\u200cرود"},
		{"a\u202eb\u2028\ufffe\u2066", `a\u202eb\u2028\ufffe\u2066`, `a\u202eb\u2028\ufffe\u2066`},
		{"\x1b[2J\n\t\r\u009b", `\u001b[2J\u000a\u0009\u000d\u009b`, "\\u001b[2J\n\t\\u000d\\u009b"},
		{"\U0010ffff\xff", "\\udbff\\udfff\ufffd", "\\udbff\\udfff\ufffd"},
	} {
		if line, text := Line(c.raw), Text(c.raw); line != c.line || text != c.text {
			t.Errorf("%q: got %q and %q, want %q and %q", c.raw, line, text, c.line, c.text)
		}
	}
}
