package draft

import (
	"regexp"
	"strings"
)

// Field names are all that tells what a value is for. These are the usual ones in
// the languages of the providers' markets. A wrong guess is caught when the draft is tried.
var (
	passwordName = regexp.MustCompile(`(?i)passw|passphrase|passcode|pass\d?\W*$|pwd|(\b|_)pw\b|wachtwoord|parool|salas[õa]na|parole|slapta|has[łl]o|mot_?de_?passe|contrase`)
	tokenName    = regexp.MustCompile(`(?i)[cx]srf|nonce|token|secret|secur|signature|hash|session|authenti|authoriz|verif|jwt|key\W*$`)
	guardName    = regexp.MustCompile(`(?i)[cx]srf|nonce|authenticity|verification|session`)
	ownIDName    = regexp.MustCompile(`(?i)idempot|request|attempt|nonce|session|cart|basket|client|checkout|trace|correlat`)
	goodsName    = regexp.MustCompile(`(?i)product|sku|variant|article|artikel|item|line|toode|method|carrier`)
	idName       = regexp.MustCompile(`(?i)(id|number|nummer|reference|ref|cart|basket|order|checkout|quote)s?\W*$`)
	orderName    = regexp.MustCompile(`(?i)order|bestel|tellimus|tilaus|pasut|uzsak|commande|number|nummer|reference`)
	totalName    = regexp.MustCompile(`(?i)total|totaal|gesamt|kokku|summa|amount|bedrag`)
	partName     = regexp.MustCompile(`(?i)sub|item|line|product|net|tax|refund`)
	statusName   = regexp.MustCompile(`(?i)stat(us|e|ut)|staatus|olek|tila\b|estado|b[uū]sena`)
	shipmentName = regexp.MustCompile(`(?i)fulfil+ment|shipment|parcel|deliveries|dispatches|zending|pakket|sendung|lieferung|saadetis|lähetys|siunt|colis|ticket|licen[cs]e`)
	stockName    = regexp.MustCompile(`(?i)stock|voorraad|lager|laost`)
	invoiceName  = regexp.MustCompile(`(?i)invoice|factu|rechnung|arve|lasku`)

	uuidValue   = regexp.MustCompile(`(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)
	longRun     = regexp.MustCompile(`[A-Za-z0-9]{16,}`)
	longWord    = regexp.MustCompile(`^[\w+/=.~:-]{20,}$`)
	plainWord   = regexp.MustCompile(`^[a-z_-]{1,19}$`)
	digitsOnly  = regexp.MustCompile(`^\d+$`)
	notLetters  = regexp.MustCompile(`[^\pL]+`)
	nameEndings = regexp.MustCompile(`^x|s?(id|number)?$`)
)

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// looksRandom recognises a value that a machine has drawn.
func looksRandom(value string) bool {
	mixed := func(text string) bool {
		return len(text) > 1 && text[1:] != strings.ToLower(text[1:]) && text != strings.ToUpper(text)
	}
	for _, run := range longRun.FindAllString(value, -1) {
		if hasDigit(run) {
			return true
		}
	}
	return uuidValue.MatchString(value) || longWord.MatchString(value) && mixed(value) && !strings.HasPrefix(value, "/") && !strings.Contains(value, "://")
}

// isToken reports whether a value could let somebody in, and so must not be written down.
func isToken(name, value string) bool {
	const shortest = 6
	if uuidValue.MatchString(value) && goodsName.MatchString(name) && !tokenName.MatchString(name) {
		return false
	}
	return looksRandom(value) || tokenName.MatchString(name) && len(value) >= shortest && !plainWord.MatchString(value)
}

// lastPart gives "city" for billing.city and for billing[city].
func lastPart(name string) string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(".[]", r) })
	for i := len(parts) - 1; i >= 0; i-- {
		if !digitsOnly.MatchString(parts[i]) {
			return parts[i]
		}
	}
	return name
}

// stem gives "cart" for carts, cart_id and X-Cart-Id.
func stem(name string) string {
	return nameEndings.ReplaceAllString(strings.ToLower(notLetters.ReplaceAllString(name, "")), "")
}

// likeness is 2 if two names are the same word, 1 if one holds the other, and else 0.
func likeness(a, b string) int {
	const shortest = 4
	a, b = stem(a), stem(b)
	switch {
	case a == b && a != "":
		return 2
	case min(len(a), len(b)) >= shortest && (strings.Contains(a, b) || strings.Contains(b, a)):
		return 1
	}
	return 0
}

// sameShape reports whether two values could come from the same generator.
func sameShape(a, b string) bool {
	slack := max(2, len(a)/5)
	sameKind := digitsOnly.MatchString(a) == digitsOnly.MatchString(b) || len(a) == len(b) && len(a) >= 8
	return sameKind && max(len(a)-len(b), len(b)-len(a)) <= slack && !strings.ContainsAny(b, " \n")
}

// points gives n if a condition holds, for ranking.
func points(n int, condition bool) int {
	if condition {
		return n
	}
	return 0
}
