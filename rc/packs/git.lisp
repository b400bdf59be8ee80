; Work and history in git.

(valued-options "git" "-C" "-c" "--git-dir" "--work-tree" "--namespace" "-b" "-B" "-e" "-o")
(wrapper "git" (positional "submodule" "foreach" :command+args))
(define whole-tree (or "." "./" ".." ":/" "*"))

(rule (command "git")
      (args (and (positional "push")
                 (forbidden "-n" "--dry-run")
                 (anywhere "-f" "--force" "-d" "--delete" "--mirror" "--prune" (regex "^[+:]."))))
      (effect :ask "Rewrites or removes history on the remote")
      (check :ask "git push -uf origin main" :ask "git -C repo push origin +main" :ask "git push origin :old"
             :allow "git push -u origin main:main" :allow "git push --force-with-lease"))

(rule (command "git")
      (args (and (or (and (positional "reset") (anywhere "--hard"))
                     (and (positional "clean") (anywhere "-f" "--force") (forbidden "-n" "--dry-run"))
                     (and (positional (or "checkout" "switch")) (anywhere "-f" "--force" "--discard-changes"))
                     (and (positional "checkout" (* *) whole-tree) (forbidden "-p" "--patch"))
                     (and (positional "rm" (* *) whole-tree) (anywhere "-f" "--force") (forbidden "--cached"))
                     (and (positional "worktree" "remove") (anywhere "-f" "--force"))
                     (and (positional "restore" (* *) whole-tree)
                          (forbidden "-p" "--patch")
                          (or (forbidden "-S" "--staged") (anywhere "-W" "--worktree")))
                     (positional "stash" "clear"))
                 (may-lose-work)))
      (effect :ask "Throws away work that was never committed")
      (check :ask "git reset --hard HEAD~" :ask "git clean -xdf" :ask "git checkout -- ." :ask "git restore ."
             :ask "git stash clear" :ask "git clean -fd -enode_modules" :ask "git submodule foreach git reset --hard"
             :allow "git checkout -p ." :allow "git rm -r --cached ."
             :allow "git reset --soft HEAD~" :allow "git clean -nd" :allow "git checkout -b fix"
             :allow "git restore --staged ." :allow "git stash pop"))

; These are everyday commands, so only a look at the repository makes them a question.
(rule (command "git")
      (args (and (or (positional (or "restore" "checkout" "rm")) (and (positional "branch") (anywhere "-D" "-f" "--force")))
                 (loses-work)))
      (certain)
      (effect :ask "Throws away work that was never committed or pushed")
      (check :allow "git restore src/a" :allow "git checkout -- src/a" :allow "git rm -f a" :allow "git branch -D topic"))

(rule (command "git")
      (args (or (and (positional "reflog" "expire") (anywhere (regex "^--expire.*=(now|all)$")))
                (and (positional "gc") (anywhere "--prune=now" "--prune=all"))
                (and (positional (or "filter-branch" "filter-repo")) (forbidden "--analyze" "--dry-run"))))
      (effect :ask "Destroys history that could otherwise be recovered")
      (check :ask "git reflog expire --expire=now --all" :allow "git gc" :allow "git reflog"))

(rule (command "git")
      (args (positional "stash" "drop"))
      (effect :ask "Throws away stashed work")
      (instead "git stash pop")
      (check :ask "git stash drop" :ask "git -C repo stash drop stash@{1}" :allow "git stash list"))

(rule (command "git")
      (args (and (positional "update-ref") (anywhere "-d")))
      (effect :ask "Deletes a reference with its reflog, merged or not")
      (instead "git branch -d NAME")
      (check :ask "git update-ref -d refs/heads/main" :allow "git update-ref refs/heads/topic HEAD"))

(rule (command "git")
      (args (and (or (positional "reflog" (or "delete" "drop"))
                     (and (positional "reflog" "expire") (anywhere "now" "all"))
                     (positional "prune")
                     (and (positional "lfs" "prune") (anywhere "-f" "--force")))
                 (forbidden "-n" "--dry-run")))
      (effect :ask "Removes what lost commits are recovered from")
      (instead "git gc")
      (check :ask "git reflog delete HEAD@{1}" :ask "git prune" :ask "git reflog expire --expire now --all"
             :allow "git prune -n" :allow "git remote prune origin" :allow "git worktree prune"))

;;; Forges

(valued-options (or "gh" "glab") "-R" "--repo" "--hostname" "-X" "--method" "-H" "--header")
(define forge-delete (or "delete" "del" "remove" "rm"))

(rule (command (or "gh" "glab"))
      (args (positional (or "repo" "project") "delete"))
      (effect :ask "Deletes a repository or project on the forge, with all that it holds")
      (instead "gh repo archive, or glab repo archive")
      (check :ask "gh repo delete acme/shop --yes" :ask "glab repo delete acme/shop" :allow "gh repo view"))

(rule (command (or "gh" "glab"))
      (args (positional "release" (or "delete" "delete-asset")))
      (effect :ask "Deletes a published release or its files")
      (instead "gh release edit TAG --draft")
      (check :ask "gh release delete v1 -y" :ask "glab -R acme/shop release delete v1" :allow "gh release list"))

(rule (command (or "gh" "glab"))
      (args (or (positional (or "secret" "variable" "var" "ssh-key" "gpg-key" "deploy-key" "securefile") forge-delete)
                (positional "repo" "deploy-key" forge-delete)
                (positional "token" (or "revoke" "rm"))))
      (effect :ask "Deletes a secret, variable or key that jobs or people rely on")
      (check :ask "gh secret delete TOKEN" :ask "gh secret remove TOKEN" :ask "gh ssh-key delete 1"
             :ask "gh repo deploy-key delete 1" :ask "glab variable delete KEY" :allow "gh secret set TOKEN"))

(rule (command (or "gh" "glab"))
      (args (positional (or "issue" "mr" "incident" "discussion") (or "delete" "del")))
      (effect :ask "Deletes it with its whole discussion")
      (instead "close, in place of delete")
      (check :ask "gh issue delete 7" :ask "glab mr delete 7" :allow "gh pr close 7" :allow "gh issue close 7"))

(rule (command (or "gh" "glab"))
      (args (or (positional (or "gist" "snippet" "run" "ci" "pipeline" "schedule" "milestone") "delete")
                (positional "project" (or "field-delete" "item-delete"))
                (and (positional (or "codespace" "cs") "delete") (anywhere "-f" "--force" "--all"))))
      (effect :ask "Deletes something on the forge that cannot be restored")
      (check :ask "gh gist delete abc" :ask "gh run delete 1" :ask "gh codespace delete --all"
             :allow "gh cache delete key" :allow "gh alias delete co" :allow "gh run cancel 1"))

(rule (command (or "gh" "glab"))
      (args (and (positional "api")
                 (or (anywhere (regex "^(-X=?|--method=)(?i:delete)$"))
                     (and (anywhere "-X" "--method") (anywhere "DELETE" "delete")))))
      (effect :ask "Deletes something through the forge's API")
      (check :ask "gh api -X DELETE repos/acme/shop" :ask "gh api repos/acme/shop --method=DELETE"
             :ask "glab api -XDELETE projects/1" :allow "gh api -X GET search/issues" :allow "gh api user"))
