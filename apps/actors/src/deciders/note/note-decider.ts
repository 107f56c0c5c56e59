import type { PartState } from '../../actor/actor-state.js';
import type { PartDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { PartList } from '../../actor/part-list.js';

interface Note extends PartState {
  text: string;
  identityId: string | null;
}

type NoteEvent = { noteId: string } & (Fact<'NoteAdded', { text: string }> | Fact<'NoteDeleted'>);

const notes = new PartList<Note>('notes', 'note');

export const noteDecider: PartDecider<'note', Note, NoteEvent> = {
  parts: notes,
  addedBy: 'addNote',
  decide(owner, command, context) {
    if (command.type === 'deleteNote') {
      notes.find(owner, command.noteId);
      return [{ type: 'NoteDeleted', v: 1, noteId: command.noteId }];
    }
    const noteId = notes.idForNew(owner, command.noteId, context);
    return [{ type: 'NoteAdded', v: 1, noteId, text: command.text }];
  },
  evolve(owner, event, moment) {
    if (event.type === 'NoteDeleted') return notes.remove(owner, event.noteId);
    notes.add(owner, event.noteId, moment, { text: event.text, identityId: moment.identityId });
  },
  erase: 'whole',
  eventSources: { NoteAdded: {}, NoteDeleted: {} },
  columns: ({ text, identityId }) => ({ text, identity_id: identityId }),
};
