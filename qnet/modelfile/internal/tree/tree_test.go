package tree

import (
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

func TestParseKeepsOrderAndLines(t *testing.T) {
	d, err := Parse("z = 0x10\n[[Class]]\nService.B = 1_0.50\nservice.a = [\n  2,\n  'x = INF,',\n]\n[[CLASS]]\n[class.route]\nA = { y = True, Y = Inf }\n")
	if err != nil {
		t.Fatal(err)
	}
	const want = `{z=16,class=[{service={B=10.5,a=[2,"x = INF,"]}},{route={A={y=true,Y=inf}}}]}`
	if got := d.Root.String(); got != want {
		t.Fatalf("got %s\nwant %s", got, want)
	}
	classes := d.Root.Get("class").Items
	list := classes[0].Get("service").Get("a")
	if got := []int{classes[0].Line, list.Line, list.Items[1].Line, classes[1].Line}; !slices.Equal(got, []int{2, 4, 6, 8}) {
		t.Errorf("got the lines %v", got)
	}
}

func TestTablesFollowTheRulesOfTOML(t *testing.T) {
	lines := []string{"[a]", "[[a]]", "[a.b]", "[[a.b]]", "[a.b.c]", "a = 1", "a = {}", "a = []", "a.b = 1", "a.c = 1", "b = 1", "b.c = 1"}
	for _, x := range lines {
		for _, y := range lines {
			for _, z := range lines {
				text := x + "\n" + y + "\n" + z
				_, got := Parse(text)
				if want := toml.Unmarshal([]byte(text), new(map[string]any)); (got == nil) != (want == nil) {
					t.Errorf("%q: got %v, want %v", text, got, want)
				}
			}
		}
	}
}

func TestSyntaxErrorsNameTheCause(t *testing.T) {
	for line, want := range map[string]string{
		`name = “desk”`:                   "“ is a curly quote",
		`name = "desk”`:                   "” is a curly quote",
		`service.‘a’ = 1`:                 "‘ is a curly quote",
		`rate = 1,1`:                      "1,1 has a decimal comma; write 1.1",
		`a = { rate = 0,25 }`:             "0,25 has a decimal comma",
		`a = { mean = 6,5, cv = 2 }`:      "6,5 has a decimal comma",
		`horizon = 1,000`:                 "1,000 has a comma in it; write 1000 for thousands",
		`service.café = 1`:                "a key with 'é' in it needs quotes",
		`service.front desk = 1`:          "expected = after the key",
		"servers\u00a0= 1":                "there is an invisible character, U+00A0",
		`priority = −1`:                   "− is a typographic dash",
		`p = .5`:                          ".5 is not a number in TOML",
		`preempt = none`:                  `"none" is neither a number nor in quotes`,
		`horizon = 8 h`:                   `"8 h" is neither a number nor in quotes`,
		`file = "data\calls.csv"`:         "a backslash",
		`servers =`:                       "the key has no value",
		`servers = [1, 2`:                 "a list or an inline table that began earlier is still open",
		`name = "desk`:                    "this is not valid TOML (basic strings cannot have new lines)",
		"```toml":                         "this line is a Markdown fence",
		`x = 1e999`:                       `the number "1e999" is out of range`,
		`FIRST = 2`:                       `"first" is already given on line 1`,
		"a = " + strings.Repeat("[", 2e4): "tables and lists are nested more than 16 deep",
		"a = " + strings.Repeat("[", 17) + strings.Repeat("]", 17): "tables and lists are nested",
		strings.Repeat("a.", 17) + "a = 1":                         "tables and lists are nested",
	} {
		if _, err := Parse("first = 1\n" + line); err == nil || !strings.HasPrefix(textfile.In("f", err).Error(), "f:2: "+want) {
			t.Errorf("%.40s:\n got %v\nwant %s", line, textfile.In("f", err), want)
		}
	}
}

func TestDecimalCommasInAListGetAWarning(t *testing.T) {
	for list, want := range map[string]int{"[0,5, 1,5]": 1, "[2, 1,5]": 1, "[1,2,3]": 0, "[1, 2, 3]": 0, "[1,2,\n3,4]": 0, "[0.5,1, 2]": 0} {
		if d, err := Parse("a = " + list); err != nil || len(d.Warnings) != want {
			t.Errorf("%s: got %v, %v", list, d.Warnings, err)
		}
	}
}

func TestParseSetting(t *testing.T) {
	for setting, want := range map[string]string{
		`a.b=4,5.0, 6`:                  `a.b [4,5,6]`,
		` a . b = inf , Resume,TRUE`:    `a.b [inf,"Resume",true]`,
		`a."x.y=z".'q r'="1,2",'3,4'`:   `a."x.y=z"."q r" ["1,2","3,4"]`,
		`a.front desk.Büro=O'Brien #1`:  `a."front desk".Büro ["O'Brien #1"]`,
		`a=[1,2],[3]`:                   `a [[1,2],[3]]`,
		`a={dist=exp, mean = 2},1%`:     `a [{dist="exp",mean=2},"1%"]`,
		`a={shortest=[café,b],c.d="e"}`: `a [{shortest=["café","b"],c={d="e"}}]`,
		`a=data\new.csv`:                `a ["data\\new.csv"]`,
	} {
		key, values, err := ParseSetting(setting)
		if err != nil {
			t.Errorf("%s: %v", setting, err)
		} else if got := Key(key...) + " " + values.String(); got != want || values.Items[0].Setting != setting {
			t.Errorf("%s: got %s from %q, want %s", setting, got, values.Items[0].Setting, want)
		}
	}
	for _, setting := range []string{"", "a", "a=", "=1", "a..b=1", "a=1,,2", "a=[1", `a="x`, "a=“x”", "a=1]\n[b", "a=b=c"} {
		if key, values, err := ParseSetting(setting); err == nil {
			t.Errorf("%q gave %q and %v", setting, key, values)
		}
	}
}
