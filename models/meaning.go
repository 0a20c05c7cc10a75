package models

// Meaning is what a status says about an order.
type Meaning string

// The meanings. The schema describes each.
const (
	MeaningUnpaid    Meaning = "UNPAID"
	MeaningPaid      Meaning = "PAID"
	MeaningSent      Meaning = "SENT"
	MeaningReturned  Meaning = "RETURNED"
	MeaningRefused   Meaning = "REFUSED"
	MeaningCancelled Meaning = "CANCELLED"
)

// Habits are how a shop runs its orders, as worked out from them. The zero value is WooCommerce's own way.
type Habits struct {
	// Statuses has the meaning of each status in use that is not WooCommerce's own.
	Statuses map[string]Meaning `cbor:"1,keyasint,omitempty"`
	// LeavesOrdersOpen is set where orders stay in a paid status after they are sent.
	LeavesOrdersOpen bool `cbor:"2,keyasint,omitempty"`
	// UndatedDispatch is set where sent orders often have no date for it, so that the lack of one proves nothing.
	UndatedDispatch bool `cbor:"3,keyasint,omitempty"`
	// SentLabels are what notes call the shop's own sent statuses, sorted. A label need not be like its status.
	SentLabels []string `cbor:"4,keyasint,omitempty"`
}

// UnderstandingSettings overrule what Goodfaith works out about the shop.
type UnderstandingSettings struct {
	Statuses        []StatusMeaning `json:"statuses" range:"0,200"`
	CompletesOrders Answer          `json:"completesOrders"`
	DispatchDays    int             `json:"dispatchDays" range:"0,60"`
	StoreCredit     []string        `json:"storeCredit" range:"0,1000"`

	DetectImports bool `json:"detectImports"`
	CountMisdated bool `json:"countMisdated"`

	// These have the ids of customers, fingerprints, and ranges or names of networks.
	PlaceholderCustomers []string `json:"placeholderCustomers" range:"0,1000"`
	PersonalCustomers    []string `json:"personalCustomers" range:"0,1000"`
	SharedValues         []string `json:"sharedValues" range:"0,2000"`
	PersonalValues       []string `json:"personalValues" range:"0,2000"`
	SharedNetworks       []string `json:"sharedNetworks" range:"0,500"`
	PersonalNetworks     []string `json:"personalNetworks" range:"0,100"`
}

// StatusMeaning is the merchant's word on what a status means.
type StatusMeaning struct {
	Status  string  `json:"status"`
	Meaning Meaning `json:"meaning"`
}

// Answer is the merchant's word on a question that Goodfaith can also settle by itself.
type Answer string

// The answers.
const (
	AnswerAutomatic Answer = "AUTOMATIC"
	AnswerYes       Answer = "YES"
	AnswerNo        Answer = "NO"
)
