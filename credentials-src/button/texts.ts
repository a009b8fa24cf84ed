/** Every word that the button shows. A site changes them through its `texts`. */
export const TEXTS = {
  label: "Show a credential",
  otherDevice: "Use another device",
  working: "One moment…",
  inPopup: "Go on in the window that has opened.",
  scan: "Scan this with the phone that has your credential.",
  phoneDeclined: "A phone has declined. If that was yours, cancel. If not, you can still scan this.",
  notYours: "Has your phone not answered yet? You can still scan this.",
  qrLabel: "QR code that opens the request",
  tooLong: "This request is too long for a QR code. Use the device that you are on.",
  codeLabel: "Enter the code that your phone shows",
  confirm: "Confirm",
  cancel: "Cancel",
  verified: "Your credential was accepted.",
  declined: "Nothing was shared.",
  stale: "The issuer has just changed its list. Please try once more.",
  elsewhere: "That answer was not asked for in this browser. Please start again here.",
  unavailable: "The site cannot check credentials just now.",
  unreachable: "The site could not be reached. Please try again.",
};

export type Texts = typeof TEXTS;
