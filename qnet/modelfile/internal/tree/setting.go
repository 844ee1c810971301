package tree

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var (
	// keyPart matches one part of a dotted key, and the dot or equals sign after it.
	keyPart = regexp.MustCompile(`^\s*(` + quoted + `|[^\s.="'][^.=]*?)\s*([.=])`)
	// token matches a text in quotes, or a bare word together with any = that makes it a key.
	token      = regexp.MustCompile(quoted + `|[^\s\[\]{},="'][^\[\]{},="]*=?`)
	bareEscape = strings.NewReplacer(`\`, `\\`)
)

// ParseKey splits a dotted key. Unlike in TOML, a part needs quotes only if it has
// a dot or an equals sign.
func ParseKey(key string) ([]string, error) {
	parts, rest, err := cutKey(key + "=")
	if err == nil && rest != "" {
		err = errForm
	}
	return parts, err
}

var errForm = errors.New("write KEY=VALUE or KEY=VALUE,VALUE, such as station.desk.servers=4,5")

// cutKey reads a dotted key and the = after it, and returns the rest of text.
func cutKey(text string) (parts []string, rest string, err error) {
	for len(parts) < MaxDepth {
		m := keyPart.FindStringSubmatch(text)
		if m == nil {
			break
		}
		part := m[1]
		if strings.ContainsAny(part[:1], `"'`) {
			n, err := parseValue(part, part)
			if err != nil {
				return nil, "", err
			}
			part = n.Text
		}
		parts, text = append(parts, part), text[len(m[0]):]
		if m[2] == "=" {
			return parts, text, nil
		}
	}
	return nil, "", errForm
}

// ParseSetting reads KEY=VALUE,VALUE into the parts of the key and a list of the values. Since a shell
// removes quotes, a bare word counts as a text, also inside a list or a table.
func ParseSetting(setting string) (key []string, values *Node, err error) {
	key, rest, err := cutKey(setting)
	if err != nil {
		return nil, nil, err
	}
	if strings.ContainsAny(token.ReplaceAllStringFunc(rest, dropQuoted), `“”„`) {
		return nil, nil, errors.New(`it has a curly quote, as a word processor types it; use the straight one, "`)
	}
	if values, err = parseValue("["+token.ReplaceAllStringFunc(rest, quoteWord)+"]", setting); err != nil {
		return nil, nil, err
	}
	if len(values.Items) == 0 {
		return nil, nil, fmt.Errorf("there is no value; %w", errForm)
	}
	return key, values, nil
}

// dropQuoted returns "" for a token in quotes, and any other token as it is.
func dropQuoted(token string) string {
	if strings.ContainsAny(token[:1], `"'`) {
		return ""
	}
	return token
}

// quoteWord turns a token into valid TOML. It puts quotes around a bare word, unless that is a number,
// a boolean or a dotted key.
func quoteWord(token string) string {
	if dropQuoted(token) == "" {
		return token
	}
	word, isKey := strings.CutSuffix(token, "=")
	word = strings.TrimSpace(word)
	text := `"` + bareEscape.Replace(word) + `"`
	if isKey && strings.Contains(word, ".") {
		return token
	} else if isKey {
		return text + "="
	}
	if lower := strings.ToLower(word); lower == "true" || lower == "false" {
		return lower
	}
	if n, err := parseValue(word, word); err == nil && n.Kind == Number && n.Text == word {
		return word
	}
	return text
}

// parseValue parses text as one TOML value, whose place is the given --set flag.
func parseValue(text, setting string) (*Node, error) {
	d, err := parse("v="+text, setting)
	if err != nil {
		return nil, err
	}
	if len(d.Root.Items) != 1 {
		return nil, errForm
	}
	return d.Root.Items[0], nil
}
