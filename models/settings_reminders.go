package models

// ReminderSettings say when people are reminded of an order that waits in the review queue. 0 hours is never.
type ReminderSettings struct {
	WaitingHours      float64 `json:"waitingHours" range:"0,2160"`
	LapseWarningHours float64 `json:"lapseWarningHours" range:"0,720"`
	AuthorisationDays int     `json:"authorisationDays" range:"1,90"`
}
