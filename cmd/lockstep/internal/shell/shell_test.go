package shell

import "testing"

func TestJoin(t *testing.T) {
	if got, want := Join([]string{"é.toml", "a=1 b=2", "it's", "$x"}), `é.toml 'a=1 b=2' 'it'\''s' '$x'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
