package blame

// suspects are the scenarios whose findings may account for another's trouble,
// separated by spaces. They mean what catalog.TagExplainedBy and TagBlockedBy mean.
type suspects struct{ explainedBy, blockedBy string }

// builtIn has the suspects of the built-in scenarios. They stand here, and not in
// tags, so that the features stay easy to read.
func builtIn() map[string]suspects {
	return map[string]suspects{
		"paid": {
			explainedBy: "granted-then-completed duplicate-callback resigned-duplicate callback-first return-first concurrent-callbacks return-races-callback",
			blockedBy:   "valid-requests fresh-nonce identifiers-then-approval signed-link never-returns",
		},
		"never-returns": {
			explainedBy: "paid granted-then-completed",
			blockedBy:   "valid-requests fresh-nonce identifiers-then-approval signed-link",
		},
		"exact-amount":   {blockedBy: "signed-link"},
		"valid-requests": {explainedBy: "fresh-nonce signed-link exact-amount"},

		"return-first":         {explainedBy: "duplicate-callback resigned-duplicate"},
		"callback-first":       {explainedBy: "duplicate-callback resigned-duplicate return-without-cookies"},
		"resigned-duplicate":   {explainedBy: "duplicate-callback"},
		"retried-callback":     {explainedBy: "resigned-duplicate"},
		"concurrent-callbacks": {explainedBy: "duplicate-callback"},
		"return-races-callback": {
			explainedBy: "duplicate-callback resigned-duplicate callback-first concurrent-callbacks",
		},
		"paused": {
			explainedBy: "paid duplicate-callback resigned-duplicate callback-first reconcile-paid reconcile-lost reconcile-then-callback",
		},
		"cut":                     {explainedBy: "paid duplicate-callback resigned-duplicate"},
		"mail-refused":            {explainedBy: "paid duplicate-callback resigned-duplicate"},
		"killed":                  {explainedBy: "paid duplicate-callback resigned-duplicate shop-down"},
		"killed-after-answer":     {explainedBy: "paid shop-down"},
		"duplicate-after-restart": {explainedBy: "paid duplicate-callback"},
		"shop-down":               {explainedBy: "paid"},
		"late-callback":           {explainedBy: "declined"},

		"guessable-key":                       {explainedBy: "forged-callback forged-return"},
		"forged-failure":                      {explainedBy: "forged-callback"},
		"doubled-field":                       {explainedBy: "forged-callback forged-return declined"},
		"stale-callback":                      {explainedBy: "forged-callback"},
		"awkward-but-valid/spacing":           {blockedBy: "signed-link"},
		"awkward-but-valid/symbols":           {blockedBy: "signed-link"},
		"awkward-but-valid/characters":        {blockedBy: "signed-link"},
		"awkward-but-valid/escapes":           {blockedBy: "signed-link"},
		"awkward-but-valid/return-symbols":    {explainedBy: "return-without-cookies return-first"},
		"awkward-but-valid/return-characters": {explainedBy: "return-without-cookies return-first"},
		"extra-field":                         {explainedBy: "awkward-but-valid/spacing"},

		"provider-down":       {blockedBy: "valid-requests fresh-nonce"},
		"status-error":        {explainedBy: "declined"},
		"status-error-forged": {explainedBy: "forged-callback status-error"},

		"reconcile-unpaid":     {explainedBy: "reconcile-open declined pending-then-rejected"},
		"reconcile-incomplete": {explainedBy: "incomplete-3ds declined"},
		"reconcile-granted": {
			explainedBy: "reconcile-open granted-is-not-paid",
			blockedBy:   "identifiers-then-approval",
		},
		"reconcile-lost":          {explainedBy: "reconcile-open"},
		"reconcile-then-callback": {explainedBy: "paid duplicate-callback resigned-duplicate"},
		"reconcile-paid":          {explainedBy: "paid duplicate-callback resigned-duplicate"},

		"granted-is-not-paid":    {explainedBy: "declined"},
		"granted-then-completed": {blockedBy: "identifiers-then-approval valid-requests"},
		"approval-unavailable":   {blockedBy: "identifiers-then-approval"},
		"reads-session":          {explainedBy: "granted-is-not-paid"},
		"contract-cancelled":     {explainedBy: "declined"},

		"pending-then-accepted":  {explainedBy: "declined"},
		"pending-then-rejected":  {explainedBy: "declined"},
		"pending-then-cancelled": {explainedBy: "cancelled"},
		"forged-response":        {explainedBy: "barcode-rejected", blockedBy: "valid-requests fresh-nonce"},
		"forged-redirect":        {blockedBy: "valid-requests fresh-nonce"},
		"barcode-accepted":       {blockedBy: "valid-requests fresh-nonce"},
		"barcode-rejected":       {blockedBy: "valid-requests fresh-nonce"},
		"barcode-error":          {explainedBy: "barcode-rejected", blockedBy: "valid-requests fresh-nonce"},
		"barcode-answer-lost":    {blockedBy: "valid-requests fresh-nonce"},
		"refund-repeated":        {explainedBy: "refund-partial"},
		"refund-replay": {
			explainedBy: "refund-full duplicate-callback resigned-duplicate callback-first",
			blockedBy:   "refund-full",
		},
		"refund-error":       {blockedBy: "refund-full refund-rejected"},
		"refund-answer-lost": {explainedBy: "refund-partial"},

		"authorised-is-paid":           {explainedBy: "duplicate-callback resigned-duplicate"},
		"state-decides":                {explainedBy: "declined"},
		"second-attempt":               {explainedBy: "declined late-callback"},
		"swapped-reference":            {explainedBy: "forged-callback"},
		"subscription-activated":       {explainedBy: "never-returns paid", blockedBy: "signed-link never-returns"},
		"subscription-creation-failed": {explainedBy: "subscription-activated"},
		"subscription-renewals": {
			explainedBy: "subscription-activated duplicate-callback resigned-duplicate concurrent-callbacks",
		},
		"subscription-old-charge": {
			explainedBy: "subscription-activated subscription-renewals duplicate-callback resigned-duplicate",
		},
		"subscription-renewal-failed": {
			explainedBy: "subscription-activated subscription-renewals subscription-creation-failed",
		},
		"subscription-cancelled":      {explainedBy: "subscription-activated"},
		"subscription-recovers":       {explainedBy: "subscription-activated subscription-renewals"},
		"subscription-replay":         {explainedBy: "subscription-activated subscription-cancelled"},
		"subscription-late-retry":     {explainedBy: "subscription-activated subscription-cancelled subscription-replay"},
		"subscription-forged":         {explainedBy: "subscription-activated"},
		"subscription-unsigned-field": {explainedBy: "subscription-activated unsigned-field subscription-forged"},

		"everypay/swapped-reference": {explainedBy: "unverified other-order"},
		"everypay/status-error":      {explainedBy: "unverified"},
		"everypay/other-order":       {explainedBy: "unverified"},
		"everypay/declined":          {explainedBy: "unverified"},
		"everypay/cancelled":         {explainedBy: "unverified"},
		"everypay/refund-partial":    {explainedBy: "later-event"},
		"processing-then-settled":    {explainedBy: "return-first duplicate-callback callback-first"},
		"processing-then-failed":     {explainedBy: "unverified declined"},
		"later-event":                {explainedBy: "duplicate-callback"},
	}
}
