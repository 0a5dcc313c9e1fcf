-- An access policy. Its rules say only what is granted, and constructive failure answers the
-- auditor's question: which requests are denied?

import Test.Prop

data Role = Guest | Editor | Admin deriving (Eq, Show)
data Action = Read | Write | Delete deriving (Eq, Show)

-- Users are numbers, so there is no end of them. A draft has an author.
data Resource = Page | Draft Int | AuditLog deriving (Eq, Show)

grants :: Role -> Int -> Action -> Resource -> Bool
grants _      _    Read   Page           = True
grants Editor _    Write  Page           = True
grants Editor user _      (Draft author) | user == author = True
grants Admin  _    Read   _              = True
grants Admin  _    Delete (Draft _)      = True
grants Admin  user action Page           = grants Editor user action Page

denied :: Role -> Int -> Action -> Resource -> Bool
denied role user action resource = fails (grants role user action resource)

-- The same policy as a total function, by a default rule.

data Decision = Allow | Deny deriving (Eq, Show)

decide :: Role -> Int -> Action -> Resource -> Decision
decide role user action resource | grants role user action resource = Allow
decide'default _ _ _ _ = Deny

-- Each of these is decided for all users and authors at once, since they stay unknown.

nobodyAltersTheLog = always (denied _ _ (Write ? Delete) AuditLog)
guestsOnlyRead     = always (denied Guest _ (Write ? Delete) _)
authorsKeepControl = always (let user free in not (denied Editor user _ (Draft user)))
draftsArePrivate   = always (let user, author free in
                             user == author || denied Editor user _ (Draft author))

whoReadsTheLog = (let role free in grants role _ Read AuditLog &> role) <~> Admin

bothSayTheSame role user action resource =
  (decide role user action resource == Deny) <~> denied role user action resource
