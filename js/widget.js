// The entry point that anywidget loads.

import { mount } from "./layout.js";
/** @import { Model } from "./types.js" */
import { Session } from "./state/session.js";

export default function widget() {
  /** @type {Session | null} */
  let session = null;
  return {
    /** The clock belongs to the model, so two views of one tour do not double its speed.
     * @param {{model: Model}} context
     */
    initialize({ model }) {
      const own = new Session(model);
      session = own;
      return () => {
        own.close();
        if (session === own) session = null;
      };
    },
    /** @param {{el: HTMLElement}} context */
    render({ el }) {
      if (!session) throw new Error("The slice tour was shown before it was initialised.");
      /** @type {(() => void) | null} */
      let remove = mount(session, el);
      return () => {
        remove?.();
        // Older versions of anywidget hold on to this function, and so would keep the view's points.
        remove = null;
      };
    },
  };
}
