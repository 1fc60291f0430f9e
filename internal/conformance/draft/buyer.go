package draft

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"paysandbox/internal/conformance/har"
)

var (
	emailValue   = regexp.MustCompile(`^[^@\s=&]+@[^@\s=&]+\.\pL+$`)
	firstName    = regexp.MustCompile(`(?i)(first|given|fore)[_ -]?name|^fname$|voornaam|vorname|eesnimi|etunimi|pr[eé]nom|^v[aā]rd(s|as)$`)
	lastName     = regexp.MustCompile(`(?i)(last|family|sur)[_ -]?name|^lname$|achternaam|nachname|pere(konna)?nimi|sukunimi|uzv[aā]rds|pavard|^nom$`)
	fullName     = regexp.MustCompile(`(?i)^((full|customer|buyer|billing|shipping|contact|your)[_ -]?)?(name|naam|nimi)$`)
	phoneName    = regexp.MustCompile(`(?i)phone|mobi|telefo|^tel$|puhelin`)
	postcodeName = regexp.MustCompile(`(?i)post(al)?[_ -]?code|zip|plz|indeks|postinumero`)
	houseName    = regexp.MustCompile(`(?i)(house|street|huis|haus)[_ -]?(n[or]|num)|apartment`)
	streetName   = regexp.MustCompile(`(?i)street|straat|stra(ss|ß)e|t[aä]nav|osoite|(a+d+res+e?|^line)[_ -]?(line)?[_ -]?\d?$|^s_address`)
	cityName     = regexp.MustCompile(`(?i)city|town|plaats|stadt|^ort$|linn|kaupunki|ville`)
	privateName  = regexp.MustCompile(`(?i)identity|personal|isikukood|bsn|ssn|birth|geboorte|dob$|iban|passport|card[_ -]?n|cv[cv]|^pin$|otp|2fa`)
)

// field is one value of a request. In JSON, its name is its whole path.
type field struct{ name, value string }

func fieldsOf(e har.Entry) []field {
	var fields []field
	for _, name := range slices.Sorted(maps.Keys(e.Form)) {
		for _, value := range e.Form[name] {
			fields = append(fields, field{name, value})
		}
	}
	if gjson.Valid(e.Body) {
		eachLeaf("", gjson.Parse(e.Body), func(path string, leaf gjson.Result) { fields = append(fields, field{path, leaf.String()}) })
	}
	return fields
}

func isPassword(f field) bool { return f.value != "" && passwordName.MatchString(lastPart(f.name)) }

// isLogin tells a login from a checkout that also opens an account.
func isLogin(r request) bool {
	fields := fieldsOf(r.Entry)
	isName := func(f field) bool { return strings.Contains(placeholderFor(f), "Name") }
	return slices.ContainsFunc(fields, isPassword) && !slices.ContainsFunc(fields, isName)
}

// secretsOf gives the passwords, the credentials and the cookies in a recording.
func secretsOf(entries []har.Entry) []string {
	var secrets []string
	for _, e := range entries {
		for _, f := range fieldsOf(e) {
			if isPassword(f) {
				secrets = append(secrets, f.value)
			}
		}
		if _, credentials, ok := strings.Cut(e.Header.Get("Authorization"), " "); ok && credentials != "" {
			secrets = append(secrets, credentials)
		}
		sent, set := &http.Request{Header: e.Header}, &http.Response{Header: e.AnswerHeader}
		for _, cookie := range append(sent.Cookies(), set.Cookies()...) {
			// A cookie such as country=EE is a setting, and its value may stand anywhere.
			if isToken(cookie.Name+"token", cookie.Value) && !strings.HasPrefix(cookie.Value, "/") {
				secrets = append(secrets, cookie.Value)
			}
		}
	}
	slices.Sort(secrets)
	return slices.Compact(secrets)
}

// placeholderFor gives the harness's own placeholder for the buyer's name or mail address, or "".
func placeholderFor(f field) string {
	switch name := lastPart(f.name); {
	case f.value == "":
		return ""
	case emailValue.MatchString(f.value):
		return "{{email}}"
	case firstName.MatchString(name):
		return "{{firstName}}"
	case lastName.MatchString(name):
		return "{{lastName}}"
	case fullName.MatchString(name) && !goodsName.MatchString(f.name):
		return "{{firstName}} {{lastName}}"
	}
	return ""
}

// madeUp gives a stand-in for a part of the buyer's address, or "". It has the same
// form, since shops check that.
func madeUp(f field) string {
	switch name := lastPart(f.name); {
	case len(f.value) == 0 || f.value == "true" || f.value == "false" || f.value == "on":
		return ""
	case phoneName.MatchString(name):
		return overwrite(f.value, "5550100", points(4, strings.HasPrefix(f.value, "+"))+points(2, strings.HasPrefix(f.value, "0")))
	case postcodeName.MatchString(name):
		return overwrite(f.value, "10111", 0)
	case houseName.MatchString(name):
		return "1"
	case digitsOnly.MatchString(f.value):
		return "" // This is an id or a choice, as in ship_to_different_address=1.
	case streetName.MatchString(name) && hasDigit(f.value):
		return "Test Street 1"
	case streetName.MatchString(name):
		return "Test Street"
	case cityName.MatchString(name):
		return "Testville"
	}
	return ""
}

// overwrite replaces the digits and the last letters of a text. It keeps the start, and a country's prefix such as LV-.
func overwrite(text, digits string, keep int) string {
	out := []rune(text)
	written := 0
	for i := keep; i < len(out); i++ {
		if unicode.IsDigit(out[i]) {
			out[i] = rune(digits[written%len(digits)])
			written++
		} else if unicode.IsLetter(out[i]) && written > 0 {
			out[i] = 'A'
		}
	}
	return string(out)
}

// standIns gives what replaces each of the buyer's details where it is part of a longer text.
func standIns(requests []request) *strings.Replacer {
	const shortest = 4
	found := map[string]string{}
	for _, r := range requests {
		for _, f := range fieldsOf(r.Entry) {
			if standIn := placeholderFor(f); standIn != "" && len(f.value) >= shortest {
				found[f.value] = standIn
			} else if streetName.MatchString(lastPart(f.name)) && madeUp(f) != "" && len(f.value) >= shortest {
				found[f.value] = madeUp(f)
			}
		}
	}
	var pairs []string
	for _, value := range slices.Backward(slices.Sorted(maps.Keys(found))) {
		pairs = append(pairs, value, found[value])
	}
	return strings.NewReplacer(pairs...)
}

// inert keeps the recording's text from being read as a placeholder, or as one of
// this machine's variables. Double braces have no escape, so they are parted.
func inert(text string) string {
	for strings.Contains(text, "{{") {
		text = strings.ReplaceAll(text, "{{", "{ {")
	}
	return strings.ReplaceAll(text, "${", "$${")
}
